import MiniSearch, { type Query } from 'minisearch';
import type { Company } from './company';
import { domainOf, spellingsOf, wordsOf } from './words';

export interface Match {
  readonly company: Company;
  /** The brand that matched, if the match was on a brand and not on the company's name. */
  readonly brand?: string;
}

/** A name, brand or domain of a company. All words of a query must match within one label. */
interface Label {
  readonly company: Company;
  readonly kind: keyof typeof WEIGHT;
  readonly text: string;
  /** The whole label as one word, in each spelling, with and without its legal form or TLD. */
  readonly wholes: readonly string[];
}

/** Mail domains weigh least, since they can belong to a law firm or to the parent company. */
const WEIGHT = { name: 1, domain: 0.9, brand: 0.8, mail: 0.5 };

const LEGAL_FORM =
  /[\s,]+(gmbh|ag|se|kg|co|&|ug|eg|e\.? ?v|inc|llc|ltd|limited|plc|corp|b\.?v|n\.?v|ab|oy|a\/s|aps|s\.?a\.?[su]?|s\.?p\.?a|s\.?r\.?l|s\.?l)\.?$|\s*\([^()]*\)$/i;

function withoutLegalForm(name: string): string {
  const shorter = name.replace(LEGAL_FORM, '');
  return shorter && shorter !== name ? withoutLegalForm(shorter) : name;
}

function labelsOf(company: Company): Label[] {
  const label = (kind: Label['kind'], text: string, short: string): Label => ({
    company,
    kind,
    text,
    wholes: [...new Set([text, short].flatMap(spellingsOf).map((words) => words.join('')))],
  });
  const named = (kind: Label['kind'], text: string): Label =>
    label(kind, text, withoutLegalForm(text));
  const hosted = (kind: Label['kind'], text?: string): Label[] =>
    text ? [label(kind, text, text.replace(/(\.co|\.com|\.org)?\.[^.]+$/, ''))] : [];
  const [web, mail] = [company.web, company.email].map((text) => text && domainOf(text));
  return [
    named('name', company.name),
    ...company.brands.map((brand) => named('brand', brand)),
    ...hosted('domain', web),
    ...hosted('mail', mail === web ? undefined : mail),
  ];
}

/**
 * Builds a query that tolerates one typo in a word of four letters or more: a letter that is wrong,
 * missing, extra, or swapped with the next.
 */
function withTypo(word: string): Query {
  if (word.length < 4) return word;
  const swaps = Array.from(
    { length: word.length - 1 },
    (_, i) => word.slice(0, i) + word.charAt(i + 1) + word.charAt(i) + word.slice(i + 2),
  );
  return { combineWith: 'OR', queries: [{ queries: [word], fuzzy: 1 }, ...swaps] };
}

const MOST_WORDS = 20;

export class DirectoryIndex {
  private readonly labels: Label[];
  private readonly index = new MiniSearch<{ id: number; words: string }>({
    fields: ['words'],
    tokenize: (text) => text.split(' '),
    // No prefix search for a single letter, which would match a twentieth of all words.
    searchOptions: { combineWith: 'AND', prefix: (word) => word.length > 1 },
  });

  private constructor(companies: readonly Company[]) {
    this.labels = companies.flatMap(labelsOf);
  }

  /** Builds the index in chunks, so that the page keeps responding to typing meanwhile. */
  static async over(companies: readonly Company[]): Promise<DirectoryIndex> {
    const search = new DirectoryIndex(companies);
    const documents = search.labels.map(({ text, wholes }, id) => ({
      id,
      words: [...new Set([...spellingsOf(text).flat(), ...wholes])].join(' '),
    }));
    await search.index.addAllAsync(documents, { chunkSize: 1000 });
    return search;
  }

  /**
   * Returns up to `limit` companies, best first and each once. All matches of the text as typed
   * come before those that assume a typo.
   */
  find(typed: string, limit: number): Match[] {
    const domain = domainOf(typed);
    const readings = [typed, ...(domain && domain !== typed ? [domain] : [])].map((text) =>
      wordsOf(text)
        .slice(0, MOST_WORDS)
        .map((word) => word.slice(0, 60)),
    );
    const found = new Map<Company, Match>();
    for (const spell of [(word: string): Query => word, withTypo]) {
      for (const words of readings) {
        if (found.size >= limit) break;
        for (const { company, kind, text } of this.ranked(words, spell))
          if (!found.has(company))
            found.set(company, { company, brand: kind === 'brand' ? text : undefined });
      }
    }
    return [...found.values()].slice(0, limit);
  }

  private ranked(words: readonly string[], spell: (word: string) => Query): Label[] {
    const whole = words.join('');
    if (!whole) return [];
    const apart: Query = { queries: words.map(spell) };
    const query: Query =
      words.length > 1
        ? { combineWith: 'OR', queries: [{ ...apart, combineWith: 'AND' }, spell(whole)] }
        : apart;
    return this.index
      .search(query)
      .map(({ id, terms }) => {
        const label = this.labels[id as number] as Label;
        return { label, rank: closeness(label, whole, terms) };
      })
      .sort((a, b) => b.rank - a.rank || a.label.text.length - b.label.text.length)
      .map(({ label }) => label);
  }
}

/** Scores a match. Matching a whole label beats matching its start, which beats a later word. */
function closeness(
  { company, kind, wholes }: Label,
  typed: string,
  matched: readonly string[],
): number {
  const nearly = matched.filter((word) => Math.abs(word.length - typed.length) <= 1);
  const fit = wholes.includes(typed)
    ? 8
    : nearly.some((word) => wholes.includes(word))
      ? 4
      : wholes.some((whole) => whole.startsWith(typed))
        ? 3
        : 1;
  // Many records can list the same brand. Prefer the one whose slug is the brand: it is the owner.
  const owner = wholes.includes(company.slug.replaceAll('-', '')) ? 1.3 : 1;
  return fit * WEIGHT[kind] * owner * (company.unchecked ? 0.8 : 1);
}
