import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';
import pg from 'pg';
import { freePort, serveHttp } from './services';
import { tempFolder } from './tools';

// Debian keeps PostgreSQL's programs off the PATH.
const DEBIAN = '/usr/lib/postgresql';
for (const version of existsSync(DEBIAN) ? readdirSync(DEBIAN).reverse() : [])
  process.env.PATH += `:${DEBIAN}/${version}/bin`;

/** A server that can be stopped and started again, until it is closed. */
async function started(folder, launch, ready, signal) {
  let exited, child;
  const server = {
    folder,
    async start() {
      child = launch();
      exited = once(child, 'close');
      for (let tries = 0; !(await ready().catch(() => false)); tries++) {
        if (tries > 600 || child.exitCode !== null)
          throw new Error(`${child.spawnfile} did not start`);
        await setTimeout(100);
      }
    },
    stop: () => (child.kill(signal), exited),
    async close() {
      await server.stop();
      rmSync(folder, { recursive: true });
    },
  };
  await server.start();
  return server;
}

export async function query(url, text) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  return client
    .query(text)
    .then(({ rows }) => rows)
    .finally(() => client.end());
}

/** Starts PostgreSQL. Its `database()` creates an empty database and returns the URL. */
export async function startPostgres(...settings) {
  const [folder, port] = [tempFolder(), await freePort()];
  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, stdio: 'ignore' };
  execFileSync(
    'initdb',
    ['-D', folder, '-U', 'handback', '-A', 'trust', '--no-sync', '--no-locale', '--wal-segsize=1'],
    options,
  );
  const all = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    ...settings,
  ];
  const at = (name) => `postgres://handback@127.0.0.1:${port}/${name}`;
  const server = await started(
    folder,
    () => spawn('postgres', ['-D', folder, ...all.flatMap((one) => ['-c', one])], options),
    () => query(at('postgres'), 'select 1'),
    // SIGQUIT stops PostgreSQL without a clean shutdown, as in a crash.
    'SIGQUIT',
  );
  server.database = async () => {
    const name = `d${randomUUID().slice(0, 8)}`;
    await query(at('postgres'), `create database ${name}`);
    return at(name);
  };
  return server;
}

/** Starts MinIO. Its `bucket()` creates an empty bucket and returns the URL. */
export async function startS3() {
  const [folder, port] = [tempFolder(), await freePort()];
  const login = { accessKeyId: 'handback', secretAccessKey: 'a/secret+for:tests' };
  const env = {
    HOME: folder,
    PATH: process.env.PATH,
    MINIO_ROOT_USER: login.accessKeyId,
    MINIO_ROOT_PASSWORD: login.secretAccessKey,
    MINIO_UPDATE: 'off',
    MINIO_BROWSER: 'off',
  };
  const client = new AwsClient({ ...login, service: 's3', region: 'us-east-1', retries: 0 });
  const host = `127.0.0.1:${port}`;
  const server = await started(
    folder,
    () =>
      spawn('minio', ['server', '--quiet', '--address', host, `${folder}/data`], {
        env,
        stdio: 'ignore',
      }),
    async () => (await client.fetch(`http://${host}/`)).ok,
    'SIGKILL',
  );
  server.bucket = async () => {
    const name = `b${randomUUID().slice(0, 8)}`;
    if (!(await client.fetch(`http://${host}/${name}`, { method: 'PUT' })).ok)
      throw new Error('No bucket');
    return `http://${login.accessKeyId}:${encodeURIComponent(login.secretAccessKey)}@${host}/${name}`;
  };
  /**
   * Starts a proxy that signs each call again with the real time. S3 would otherwise refuse a
   * caller whose clock a test has moved.
   */
  server.forAnyClock = () =>
    serveHttp(async (request) => {
      const { pathname, search } = new URL(request.url);
      const body = request.method === 'PUT' ? await request.arrayBuffer() : undefined;
      return client.fetch(`http://${host}${pathname}${search}`, {
        method: request.method,
        headers: { 'Accept-Encoding': 'identity' },
        body,
      });
    });
  return server;
}
