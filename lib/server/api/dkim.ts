import { spend, use } from '../access/rate-limit';
import type { Handler } from '../http/handler';
import { attestedDkimKey } from '../mail/dkim-key';

export const attestDkimKey: Handler<'attestDkimKey'> = async (context, { record, body }) => {
  await spend(context, use('dkim-keys', record.id));
  return { key: await attestedDkimKey(context, body.name) };
};
