import { createTranslator } from 'use-intl/core';
import messages from '@/messages/en/errors.json' with { type: 'json' };
import type { HandbackError } from './errors';

const t = createTranslator({ locale: 'en', messages });

/** Returns an error's message in English, for the API and the command line. */
export const errorText = ({ code, details }: Pick<HandbackError, 'code' | 'details'>): string =>
  t(code, details);

export const isErrorCode = (code: string): code is HandbackError['code'] =>
  Object.hasOwn(messages, code);
