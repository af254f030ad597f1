import { cleanLine } from '../../text/line';
import { ENGLISH, type Texts } from '../../text/texts';
import type { Note } from '../tables/notes';
import type { FormatFinding } from './overview';

// The pages, follow-ups, complaints and `handback inspect` all use these same sentences.

const NAMED = 5;

export function findingText(
  finding: FormatFinding,
  { inspect: t, terms }: Texts = ENGLISH,
): string {
  if (finding.kind === 'no-metadata') return t('findings.no-metadata');
  if (finding.kind === 'missing')
    return t('findings.missing', {
      categories: finding.categories.map((one) => terms(`categories.${one}`)).join('; '),
    });
  const { kind, count, paths } = finding;
  const names = paths.slice(0, NAMED).map((path) => cleanLine(path).slice(-100));
  return t(`findings.${kind}`, {
    count,
    names: [...names, ...(count > NAMED ? ['…'] : [])].join(', '),
  });
}

export function noteText({ kind, ...values }: Note, { inspect: t }: Texts = ENGLISH): string {
  return t(`notes.${kind}`, values);
}

/** Returns a message that asks the company to correct these findings. */
export const followUpText = (findings: readonly FormatFinding[], texts: Texts): string =>
  [
    texts.inspect('followUp.opening'),
    ...findings.map((finding) => `- ${findingText(finding, texts)}`),
    texts.inspect('followUp.demand'),
  ].join('\n\n');
