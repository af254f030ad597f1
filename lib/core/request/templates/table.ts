import type * as z from 'zod';
import { statementSchema as request1 } from './request-1/schema';
import type { Letter, Template } from './template';

/**
 * Every template that a statement can name. The server mails a letter only if it can render the
 * same bytes itself, also for a tab or a waiting request from before an upgrade. A released
 * template therefore never changes: new fields, wording or layout make a new folder and a new entry
 * here.
 */
export const TEMPLATES = {
  'request-1': { since: 1, schema: request1, letter: () => import('./request-1/letter') },
} as const;

/** The template of new requests. */
export const NEWEST_TEMPLATE = 'request-1' satisfies TemplateName;

export type TemplateName = keyof typeof TEMPLATES;
export type StatementSchema = (typeof TEMPLATES)[TemplateName]['schema'];
type StatementOf<Name extends TemplateName> = z.infer<(typeof TEMPLATES)[Name]['schema']>;

/**
 * This assignment compiles only if each entry is complete, and its schema and letter belong
 * together.
 */
const CHECKED: { [Name in TemplateName]: Template<Name, StatementOf<Name>> } = TEMPLATES;

export const letterOf = <Name extends TemplateName>(
  name: Name,
): Promise<Letter<StatementOf<Name>>> => CHECKED[name].letter();
