# Copy handback.env.example to .env in this folder, fill it in, and run
# `docker compose up --build --detach`.
# Put a reverse proxy with TLS in front of port 3000: see nginx.conf.
name: handback

services:
  handback:
    build: ..
    env_file: .env
    environment:
      DATABASE_URL: postgres://handback@postgres/handback
      PGPASSWORD: ${POSTGRES_PASSWORD:?must be set in .env}
    ports:
      - 127.0.0.1:3000:3000
    # This volume holds the keys, and also the blobs unless S3_URL is set.
    volumes:
      - data:/data
    depends_on:
      postgres:
        condition: service_healthy
    init: true
    stop_grace_period: 20s
    restart: unless-stopped

  postgres:
    image: postgres:17
    # These options delete old write-ahead log files instead of recycling them, and keep the values
    # of failed statements out of the error log.
    command: postgres -c wal_recycle=off -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: handback
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?must be set in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username handback
      interval: 5s
    restart: unless-stopped

volumes:
  data:
  database:
