import type { Context } from '../context';
import { newJob } from '../jobs/job';
import type { Change } from '../store/store';

export const requestStamp = async (
  context: Context,
  caseId: string,
  digest: string,
): Promise<Change[]> => [
  { do: 'put-stamp', row: { caseId, digest } },
  ...(context.config.timestampAuthority
    ? [await newJob(context, 'token', { caseId, digest }, caseId)]
    : []),
];
