import { createTranslator } from 'use-intl/core';
import { LEVELS } from '@/lib/core/identity/id-token';
import { catalogue } from '@/lib/core/text/catalogue';
import { type Language } from '@/lib/core/text/language';
import type english from '@/messages/en/practice-eid.json';

const STYLE = `
:root { color-scheme: light dark; font: 1.0625rem/1.5 system-ui, sans-serif }
body { max-width: 28rem; margin: 2rem auto; padding: 0 1rem }
p { padding: 1rem; border: 2px dashed; border-radius: .5rem }
label { display: block; margin-top: 1rem; font-weight: 600 }
input, select, button { box-sizing: border-box; padding: .6rem; font: inherit }
input, select { width: 100% }
button { margin: 1.5rem .5rem 0 0; padding-inline: 1.25rem }`;

const textsIn = async (
  language: Language,
): Promise<ReturnType<typeof createTranslator<typeof english>>> =>
  createTranslator({
    locale: language,
    messages: await catalogue<typeof english>(language, 'practice-eid'),
  });

/**
 * This page deliberately looks different from Handback's own, as a real provider's would. It
 * escapes nothing, because none of its text comes from a request.
 */
const page = (
  language: Language,
  title: string,
  lead: string,
  form = '',
): string => `<!doctype html>
<html lang="${language}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<main>
<h1>${title}</h1>
<p>${lead}</p>
${form}
</main>`;

export async function loginPage(
  language: Language,
  kind: 'eid' | 'wallet' = 'eid',
): Promise<string> {
  const t = await textsIn(language);
  const own = (key: 'name' | 'lead' | 'submit'): string =>
    t(kind === 'eid' ? key : `wallet.${key}`);
  const field = (name: 'given' | 'family' | 'born', more: string): string =>
    `<label for="${name}">${t(name)}</label><input id="${name}" name="${name}" ${more}>`;
  const options = LEVELS.toReversed().map((level) => `<option>${level}</option>`);
  const level = `<label for="level">${t('level')}</label><select id="level" name="level">${options.join('')}</select>`;
  const form = `<form method="post">
${field('given', 'required maxlength="100"')}
${field('family', 'required maxlength="100"')}
${field('born', 'type="date" value="1984-08-12"')}
${kind === 'eid' ? level : ''}
<button>${own('submit')}</button>
<button name="cancel" formnovalidate>${t('cancel')}</button>
</form>`;
  return page(language, own('name'), own('lead'), form);
}

export async function walletNote(language: Language, note: 'done' | 'over'): Promise<string> {
  const t = await textsIn(language);
  return page(language, t('wallet.name'), t(`wallet.${note}`));
}
