import { transferHandlers, type TransferHandler } from 'comlink';
import { HandbackError, isHandbackError } from '@/lib/core/errors';

type Carried = Pick<HandbackError, 'code' | 'details'>;

/**
 * Makes errors from a worker keep their code and details. By default, Comlink passes on only the
 * message. Call this both in the page and in the worker.
 */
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
