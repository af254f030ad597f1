# The build uses the full image, because SQLite has to be compiled where it has no prebuilt binary.
FROM node:20-bookworm AS build
WORKDIR /app
COPY . .
RUN npm run build && npm prune --omit=dev --omit=optional --ignore-scripts \
  && mkdir -p /package/.next /package/scripts \
  && mv package.json node_modules dist drizzle LICENSE NOTICE /package \
  && mv scripts/handback.js /package/scripts \
  && mv .next/standalone /package/.next

FROM node:20-bookworm-slim
COPY --from=build /package /opt/handback
RUN ln -s /opt/handback/scripts/handback.js /usr/local/bin/handback \
  && install -d -o node -g node -m 700 /data
USER node
# The image is for production only. Try-out mode listens on loopback, which cannot be reached from
# outside a container.
ENV HANDBACK_DATA_DIR=/data HANDBACK_BIND=0.0.0.0 PORT=3000
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=30s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["handback"]
CMD ["serve"]
