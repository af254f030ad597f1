import type { Context } from '../context';

export const caseExpiry = ({ clock, config }: Context): Date =>
  clock.inDays(config.retention.caseDays);
