import type { ErrorCode } from '../errors';
import type { CaseState } from '../events/case-state';
import type { ChronologyRow } from '../events/chronology';
import type { Statement } from '../request/statement';
import { ENGLISH, type Texts } from '../text/texts';

/** `unsupported` evidence is signed and in order, but has content that this version cannot read. */
export type Verdict = 'valid' | 'unconfirmed' | 'unsupported' | 'invalid';

export interface Check {
  readonly id: string;
  readonly status: 'pass' | 'fail' | 'unconfirmed';
  readonly detail: string;
  /**
   * What a passed check relies on: cryptographic `proof`, or only the `operator`'s signed
   * attestation.
   */
  readonly restsOn?: 'proof' | 'operator';
  /** The error code of a failed check. */
  readonly code?: ErrorCode;
}

/**
 * What the evidence says. A file that is invalid or unsupported has no summary, so nothing of it is
 * shown.
 */
export interface Summary {
  readonly statement: Statement;
  readonly history?: {
    readonly asOf: string;
    readonly state: CaseState;
    readonly conclusion: string;
    /** `datedBy` is the earliest confirmed time by which the event existed. */
    readonly rows: readonly (ChronologyRow & { readonly datedBy?: string })[];
  };
}

/**
 * The state of the visible pages of a complaint or a receipt. `added-to` means that they are
 * signed, and that a later signature has been drawn on them.
 */
export type Pages = 'signed' | 'added-to' | 'unsigned';

export interface Report {
  /**
   * The verdict on `subject`. For a PDF that carries evidence, `pages` says how far the verdict
   * extends to the visible pages.
   */
  readonly verdict: Verdict;
  readonly subject: 'evidence' | 'letter' | 'stamp' | 'foreign-pdf';
  readonly pages?: Pages;
  readonly checks: readonly Check[];
  /** The blocks whose headers would confirm more. */
  readonly blocksWanted: readonly number[];
  /**
   * The timestamp authorities whose certificates would confirm more. The names are those that the
   * authorities give themselves.
   */
  readonly authoritiesWanted: readonly string[];
  readonly summary?: Summary;
}

/** Whether the reader trusts the instance's key that signed the evidence. */
export const hasTrustedKey = (checks: readonly Check[]): boolean =>
  checks.some(({ id, status }) => id === 'instance-key' && status === 'pass');

export interface Headline {
  readonly title: string;
  readonly sentences: readonly string[];
  /** Whether the reader can rely on everything that they see in the file being unaltered. */
  readonly unreserved: boolean;
}

/** Puts the verdict into words, with all its caveats. */
export function headlineOf(
  { verdict, subject, pages, summary, checks }: Report,
  { report: t }: Texts = ENGLISH,
): Headline {
  if (verdict === 'unsupported')
    return {
      title: t('titles.unsupported'),
      sentences: [
        t('verdict.unsupported'),
        ...(hasTrustedKey(checks) ? [] : [t('verdict.signerUnknown')]),
        t('verdict.getNewer'),
      ],
      unreserved: false,
    };
  if (subject === 'foreign-pdf' || subject === 'stamp') {
    const title = t(subject === 'stamp' ? `titles.${verdict}` : 'titles.foreign');
    const sentences = [t(`verdictOn.${subject}.${verdict}`)];
    return { title, sentences, unreserved: subject === 'stamp' && verdict === 'valid' };
  }
  const onEvidence = [
    t(`verdict.${verdict}`),
    ...(summary?.statement.practice ? [t('practice')] : []),
  ];
  if (verdict === 'invalid' || !pages)
    return {
      title: t(`titles.${verdict}`),
      sentences: onEvidence,
      unreserved: verdict === 'valid',
    };
  const onPages = t(`verdictOn.pages.${pages}`);
  return pages === 'signed'
    ? {
        title: t(`titles.${verdict}`),
        sentences: [...onEvidence, onPages],
        unreserved: verdict === 'valid',
      }
    : {
        title: t(`titles.withoutPages.${verdict}`),
        sentences: [onPages, ...onEvidence],
        unreserved: false,
      };
}

const GROUPS = ['fail', 'proof', 'operator', 'unconfirmed'] as const;

/** Groups the checks for display, by how far each can be relied on. */
export const groupsOf = (
  checks: readonly Check[],
  { report: t }: Texts = ENGLISH,
): { name: (typeof GROUPS)[number]; title: string; members: Check[] }[] =>
  GROUPS.map((name) => ({
    name,
    title: t(`groups.${name}`),
    members: checks.filter(({ status, restsOn }) => (restsOn ?? status) === name),
  })).filter(({ members }) => members.length > 0);
