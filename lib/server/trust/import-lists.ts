import { type Bytes, readUpTo } from '@/lib/core/bytes';
import { ensure, failingAs } from '@/lib/core/errors';
import type { CountryList, TrustedLists } from '@/lib/core/signature/trusted-lists';
import { MINUTE } from '@/lib/core/time';
import type { Fetch } from '@/lib/core/timestamp/fetch-small';
import { anchorsOf, countryOf, editionOf, type Pointer, pointersOf, UNION } from './list-content';
import { type Element, listTooLarge, MAX_LIST_BYTES, verifyXml } from './signed-xml';

export const OFFICIAL_ADDRESS = 'https://ec.europa.eu/tools/lotl/eu-lotl.xml';

/**
 * The SHA-256 of the certificates that may sign the EU's list of lists, as its edition of
 * 3 August 2026 announces them. That edition cites Official Journal C/2026/1944 for them.
 */
const PINNED_SIGNERS = [
  '236103f03a8031ae8f47f9059bf8de38564cdbfebedde4a597d50f8980aa653b',
  'b63d416744e7098bf9ec2caa596a93bc2468e37f8284ba65ecc061711bcbaa18',
  'c0641c4f7d56c431b1c924742db7fce9c1eef7d7fd212113a2768486b3abcdc5',
  'd2064fdd70f6982dcc516b86d9d5c56aea939417c624b2e478c0b29de54f8474',
  'df7e29360c34b2b8d6d5f40325c1d4d12c9922cecd33b7407674a74b2b3ca1e5',
  'e0a620fbb6747362bb933ac44169d676a553444716cf5f31605f12a22b8396b1',
];

/**
 * One import of the EU's trusted lists. Trust flows one way: the pinned signers authenticate the
 * EU's list of lists, which names the signers of each member state's list.
 */
export class ListImport {
  private constructor(
    private readonly union: NonNullable<TrustedLists['union']>,
    readonly pointers: readonly Pointer[],
    private readonly countries: Map<string, CountryList>,
  ) {}

  /**
   * Verifies the EU's list of lists, and starts an import. Each edition announces the signers of
   * the next, so the pinned signers are used only for the first import.
   */
  static async begin(
    list: Element,
    kept: TrustedLists,
    moreSigners: readonly string[],
  ): Promise<ListImport> {
    await verifyXml(list, [...(kept.union?.signers ?? PINNED_SIGNERS), ...moreSigners]);
    const edition = newerThan(kept.union, list);
    const all = pointersOf(list);
    const signers = all.flatMap((pointer) => (pointer.country === UNION ? pointer.signers : []));
    const pointers = all.filter(({ country }) => country !== UNION);
    const stillListed = kept.countries.filter(({ country }) =>
      pointers.some((pointer) => pointer.country === country),
    );
    const countries = new Map(stillListed.map((old) => [old.country, old]));
    return new ListImport({ ...edition, signers }, pointers, countries);
  }

  /** Verifies and adds a country's list. If that throws, the country's earlier edition stays. */
  async add(list: Element): Promise<CountryList> {
    const country = countryOf(list);
    const pointers = this.pointers.filter((pointer) => pointer.country === country);
    await verifyXml(
      list,
      pointers.flatMap(({ signers }) => signers),
    );
    const edition = newerThan(this.countries.get(country), list);
    const imported = { country, ...edition, anchors: anchorsOf(list) };
    this.countries.set(country, imported);
    return imported;
  }

  result(): TrustedLists {
    const countries = [...this.countries.values()].sort((a, b) =>
      a.country.localeCompare(b.country),
    );
    return { v: 1, union: this.union, countries };
  }
}

/**
 * Returns the list's edition, and throws if it is older than the stored one. An old edition stays
 * validly signed for ever, and importing it would restore services that have been withdrawn.
 */
function newerThan(
  kept: { sequence: number } | undefined,
  list: Element,
): ReturnType<typeof editionOf> {
  const edition = editionOf(list);
  const numbers = { found: String(edition.sequence), kept: String(kept?.sequence) };
  ensure(edition.sequence >= (kept?.sequence ?? 0), 'list-older', numbers);
  return edition;
}

/**
 * Downloads a list. Trust comes from the list's signature and not from the transport, so redirects
 * and plain HTTP, which some states use, do no harm.
 */
export const fetchList = (fetch: Fetch, url: string): Promise<Bytes> =>
  failingAs('list-unreachable', async () => {
    const response = await fetch(url, { signal: AbortSignal.timeout(MINUTE) });
    ensure(response.ok, 'list-unreachable');
    return readUpTo(response.body, MAX_LIST_BYTES, listTooLarge);
  });
