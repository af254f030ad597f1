import { type DestinationStream, pino } from 'pino';

/** The only fields that can be logged. None can hold an address, a path, an id or a secret. */
export interface LogFields {
  readonly endpoint?: string;
  readonly job?: string;
  readonly attempt?: number;
  readonly smtpStatus?: string;
  /** `step` is the provider call that failed, and `refusal` its OAuth error code or HTTP status. */
  readonly step?: string;
  readonly refusal?: string;
  readonly error?: unknown;
}

export type Log = Record<'info' | 'warn' | 'error', (fields: LogFields, message: string) => void>;

export const createLog = (destination?: DestinationStream): Log =>
  pino({ base: undefined, serializers: { error: withoutMessage } }, destination);

/**
 * Serialises an error as its name, code, cause and stack frames. The message is dropped, because
 * libraries quote their input in messages.
 */
function withoutMessage(error: unknown): object {
  if (!(error instanceof Error)) return { name: typeof error };
  const stack = error.stack?.replace(error.message, '') ?? '';
  return {
    name: error.name,
    code: (error as { code?: unknown }).code,
    cause: error.cause === undefined ? undefined : withoutMessage(error.cause),
    at: stack
      .split('\n')
      .filter((line) => line.startsWith('    at '))
      .map((line) => line.slice(7)),
  };
}
