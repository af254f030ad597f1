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

/** `file` is a path or a folder below the sidecar's own, in which `*` stands for anything. */
export interface TagEntry extends Tags {
  readonly file: string;
  readonly field?: string;
}

/** Wide is WP242's: what was typed in or observed. Narrow is only what was typed in. */
export const READINGS = ['wide', 'narrow'] as const;
export type LegalReading = (typeof READINGS)[number];

export const REASONS = [
  'not-personal',
  'inferred',
  'third-party',
  'observed',
  'legal-basis',
  'untagged',
  /** Some of its fields are not portable, and its format cannot be written without them. */
  'inseparable',
] as const;
export type Reason = (typeof REASONS)[number];

export interface Rights {
  readonly portability: boolean;
  readonly access: boolean;
  readonly erasure: boolean;
  /** Why portability does not apply, or cannot be told to. */
  readonly reason?: Reason;
}

/**
 * The rights that reach this data. Whether one of Article 17's grounds holds is not for tags to say.
 * Only the source must be given: any other tag that is missing is read in the person's favour.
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
