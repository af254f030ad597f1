import { CATEGORIES, type Category } from '../request/terms';

/** What a company can say about a file or a field. All but `mitigations` take one value. */
export const VOCABULARY = {
  type: CATEGORIES,
  source: ['provided', 'observed', 'inferred', 'third-party'],
  identifier: ['direct', 'persistent', 'indirect', 'none'],
  identifiability: ['identified', 'pseudonymous', 'anonymous', 'aggregate'],
  legalBasis: [
    'consent',
    'contract',
    'legal-obligation',
    'vital-interests',
    'public-task',
    'legitimate-interests',
  ],
  mitigations: [
    'encrypted',
    'pseudonymised',
    'masked',
    'coarsened',
    'access-restricted',
    'time-limited',
  ],
} as const;

export type TagName = keyof typeof VOCABULARY;
export const TAG_NAMES = Object.keys(VOCABULARY) as TagName[];

type Value<Name extends TagName> = (typeof VOCABULARY)[Name][number];

export interface Tags {
  readonly type?: Category;
  readonly source?: Value<'source'>;
  readonly identifier?: Value<'identifier'>;
  readonly identifiability?: Value<'identifiability'>;
  readonly legalBasis?: Value<'legalBasis'>;
  readonly mitigations?: readonly Value<'mitigations'>[];
}

/**
 * The tags of a file or of one field. `file` is the path of a file or folder, relative to the
 * sidecar's folder. A `*` in it matches anything.
 */
export interface TagEntry extends Tags {
  readonly file: string;
  readonly field?: string;
}

/**
 * The two readings of which data a person has "provided". The wide one, from WP242, covers what
 * they typed in and what was observed. The narrow one covers only what they typed in.
 */
export const READINGS = ['wide', 'narrow'] as const;
export type LegalReading = (typeof READINGS)[number];

export const REASONS = [
  'not-personal',
  'inferred',
  'third-party',
  'observed',
  'legal-basis',
  'untagged',
  /**
   * Some of the file's fields are not portable, and its format cannot be rewritten without them.
   */
  'inseparable',
] as const;
export type Reason = (typeof REASONS)[number];

export interface Rights {
  readonly portability: boolean;
  readonly access: boolean;
  readonly erasure: boolean;
  /** Why portability does not apply, or why the tags do not show that it does. */
  readonly reason?: Reason;
}

/**
 * Derives the GDPR rights that apply to data with these tags. The tags cannot tell whether one of
 * Article 17's grounds for erasure is met. Only `source` is required for portability: any other
 * missing tag is read in the person's favour.
 */
export function rightsOf(
  { source, identifiability, legalBasis }: Tags,
  reading: LegalReading,
): Rights {
  // Recital 26. Pseudonymous data is personal data.
  if (identifiability === 'anonymous' || identifiability === 'aggregate')
    return { portability: false, access: false, erasure: false, reason: 'not-personal' };

  const obstacle = (): Reason | undefined => {
    if (source === 'inferred' || source === 'third-party') return source;
    // Article 20(1)(a).
    if (legalBasis && legalBasis !== 'consent' && legalBasis !== 'contract') return 'legal-basis';
    if (source === 'observed' && reading === 'narrow') return source;
    return source ? undefined : 'untagged';
  };
  const reason = obstacle();
  // Article 17(3)(b).
  const erasure = legalBasis !== 'legal-obligation' && legalBasis !== 'public-task';
  return { portability: !reason, access: true, erasure, reason };
}
