import type { InstanceDescription } from '@/lib/core/api/instance';
import { toInstant } from '@/lib/core/time';
import type { Context } from '../context';
import { readLists } from '../trust/list-file';
import type { Handler } from './handler';

export function description({ config, keys, wallet, now }: Context): InstanceDescription {
  const { origin, practice, operator, limits, retention } = config;
  return {
    v: 1,
    origin,
    practice,
    time: toInstant(now()),
    key: keys.signer.publicKey,
    fingerprint: keys.signer.fingerprint,
    dkim: keys.dkim.dns,
    calendars: [...config.calendars],
    timestampAuthority: config.timestampAuthority && new URL(config.timestampAuthority).host,
    blockHeaders: config.headerSource !== undefined,
    eidProviders: config.eidProviders.map(({ id, name }) => ({ id, name })),
    wallet: wallet && { qr: wallet.qr },
    signingService: config.signingService?.name,
    operator,
    limits,
    retention,
    storage: { database: config.database.kind, bucket: config.bucket !== undefined },
    directMail: config.direct,
  };
}

export const describeInstance: Handler<'describeInstance'> = (context) =>
  Promise.resolve(description(context));

export const readTrustedLists: Handler<'readTrustedLists'> = ({ config }) =>
  readLists(config.dataDir);
