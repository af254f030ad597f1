import { createTranslator } from 'use-intl/core';
import chronology from '@/messages/en/chronology.json' with { type: 'json' };
import complaint from '@/messages/en/complaint.json' with { type: 'json' };
import deadline from '@/messages/en/deadline.json' with { type: 'json' };
import errors from '@/messages/en/errors.json' with { type: 'json' };
import followUps from '@/messages/en/follow-ups.json' with { type: 'json' };
import inspect from '@/messages/en/inspect.json' with { type: 'json' };
import mail from '@/messages/en/mail.json' with { type: 'json' };
import receipt from '@/messages/en/receipt.json' with { type: 'json' };
import report from '@/messages/en/report.json' with { type: 'json' };
import terms from '@/messages/en/terms.json' with { type: 'json' };
import { failingAs } from '../errors';
import { catalogue } from './catalogue';
import { type Language, LANGUAGES } from './language';

const CATALOGUES = {
  chronology,
  complaint,
  deadline,
  errors,
  'follow-ups': followUps,
  inspect,
  mail,
  receipt,
  report,
  terms,
};

type Catalogues = typeof CATALOGUES;
type Name = keyof Catalogues;

/**
 * The wording of documents, mails and reports in one language. The web pages get their wording from
 * next-intl instead.
 */
export type Texts = {
  readonly language: Language;
  /** Prints a time in UTC. It avoids `Intl`, so that it reads the same in every engine. */
  readonly instant: (instant: string) => string;
} & {
  readonly [N in Name]: ReturnType<typeof createTranslator<Catalogues[N]>>;
};

const NAMES = Object.keys(CATALOGUES) as Name[];

function textsOf(language: Language, catalogues: readonly Catalogues[Name][]): Texts {
  const { locale } = LANGUAGES[language];
  const translators = catalogues.map(
    (messages, i) => [NAMES[i], createTranslator({ locale, timeZone: 'UTC', messages })] as const,
  );
  const texts = Object.fromEntries(translators) as Pick<Texts, Name>;
  const instant = (iso: string): string =>
    texts.terms('instant', {
      year: iso.slice(0, 4),
      month: iso.slice(5, 7),
      day: iso.slice(8, 10),
      time: iso.slice(11, 16),
    });
  return { ...texts, language, instant };
}

export const ENGLISH = textsOf('en', Object.values(CATALOGUES));

const loaded = new Map<Language, Texts>([['en', ENGLISH]]);

export const loadedTexts = (language: Language): Texts | undefined => loaded.get(language);

export async function textsIn(language: Language = 'en'): Promise<Texts> {
  const load = (): Promise<Catalogues[Name][]> =>
    Promise.all(NAMES.map((name) => catalogue<Catalogues[Name]>(language, name)));
  const texts = loaded.get(language) ?? textsOf(language, await failingAs('network', load));
  loaded.set(language, texts);
  return texts;
}
