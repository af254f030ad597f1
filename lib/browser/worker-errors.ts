import { transferHandlers, type TransferHandler } from 'comlink';
import { HandbackError, isHandbackError } from '@/lib/core/errors';

type Carried = Pick<HandbackError, 'code' | 'details'>;

/** Comlink passes on only an error's message. Call this on both sides, and its code arrives too. */
export function carryErrors(): void {
  const usual = transferHandlers.get('throw') as TransferHandler<unknown, unknown>;
  const handler: TransferHandler<{ value: unknown }, Carried> = {
    canHandle: (thrown): thrown is { value: unknown } => usual.canHandle(thrown),
    serialize: ({ value }) => [
      isHandbackError(value)
        ? { code: value.code, details: value.details }
        : { code: 'unexpected', details: {} },
      [],
    ],
    deserialize({ code, details }) {
      throw new HandbackError(code, details);
    },
  };
  transferHandlers.set('throw', handler);
}
