import { afterAll, beforeAll } from 'vitest';
import { startPostgres, startS3 } from './servers';
import { lacks } from './tools';

/** Starts PostgreSQL and S3 once for all tests in a file. `absent` is true if either is missing. */
export function sharedServers(...postgresSettings) {
  const servers = {
    absent: lacks('initdb', 'minio'),
    env: async () => ({
      DATABASE_URL: await servers.postgres.database(),
      S3_URL: await servers.s3.bucket(),
    }),
  };
  if (servers.absent) return servers;
  beforeAll(async () => {
    [servers.s3, servers.postgres] = await Promise.all([
      startS3(),
      startPostgres(...postgresSettings),
    ]);
  });
  afterAll(() => Promise.all([servers.postgres.close(), servers.s3.close()]));
  return servers;
}
