export const LOG_TYPES = [
  'request',
  'identity',
  'mail',
  'answer',
  'delivery',
  'message',
  'transfer',
  'complaint',
  'freeze',
  'deletion',
  'keys',
  'export',
  'import',
  'presentation',
  'other',
] as const;
export type LogType = (typeof LOG_TYPES)[number];
