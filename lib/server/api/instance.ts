import type { InstanceDescription } from '@/lib/core/api/instance';
import { toInstant } from '@/lib/core/time';
import type { Context } from '../context';
import type { Handler } from '../http/handler';

export function description({ config, keys, now }: Context): InstanceDescription {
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
    operator,
    limits,
    retention,
  };
}

export const describeInstance: Handler<'describeInstance'> = (context) =>
  Promise.resolve(description(context));
