import { spend, use } from '../access/rate-limit';
import { attestedDkimKey } from '../mail/dkim-key';
import type { Handler } from './handler';

export const attestDkimKey: Handler<'attestDkimKey'> = async (context, { caseRow, body }) => {
  await spend(context, use('dkim-keys', caseRow.id));
  return { key: await attestedDkimKey(context, body.name) };
};
