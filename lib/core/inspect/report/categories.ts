import { wordsOf } from '../../directory/words';
import { CATEGORIES, type Category } from '../../request/terms';
import type { FileFormat } from '../readers/format';

/**
 * Word prefixes that suggest each category, without accents, in the nine languages. A `$` marks a
 * whole word. A model chose them.
 */
const HINTS: Record<Category, string> = {
  account:
    'account profil perfil konto compte cuenta setting einstell birth geburt dob$ username firstname lastname vorname nachname personal stammdat age$ gender',
  content:
    'post$ posts photo foto video upload media$ comment koment review album stories beitrag bilder zdjec billed',
  messages:
    'messag chat inbox conversat nachricht mensaj mesaj bericht wiadomo besked sms$ mails$ emails$',
  contacts:
    'contacts kontakt contatt contact[eo] friend freund amis$ amig amic vriend follow connections znajom venner prieten',
  transactions:
    'order purchas payment invoic transa[ck] billing subscript contract bestell rechnung zahlung vertrag command factur faktur pedido pago ordin pagament betaling zamowien platno comenz comand price preis amount betrag iban',
  activity:
    'activit aktivit activid attivit aktywn histor search suche verlauf login session visit click view watch usage nutzung logs?$ busqued recherch ricerc',
  location:
    'locat lokat lokaliz localis ubicac posi[tz]i standort lat$ latitud lon$ lng$ longitud gps$ geo places trips?$ routes?$ rides?$ fahrt',
  devices:
    'device gerat appareil dispo[sz]itiv urzadz sensor meter$ readings? zahler heart puls steps schritte sleep schlaf workout blood kwh$ calor',
};

const PATTERNS = CATEGORIES.map(
  (category) => [category, new RegExp(`^(${HINTS[category].replaceAll(' ', '|')})`)] as const,
);

const BY_FORMAT: Partial<Record<FileFormat, Category>> = {
  vcard: 'contacts',
  mbox: 'messages',
  gpx: 'location',
  icalendar: 'content',
};

function hintedBy(names: readonly string[]): Category[] {
  const words = names.flatMap((name) => {
    const parts = wordsOf(name.slice(0, 200).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'));
    return [...parts, parts.join('')];
  });
  return PATTERNS.flatMap(([category, pattern]) =>
    words.some((word) => pattern.test(word)) ? category : [],
  );
}

/**
 * Guesses what a file holds from its format, path, table names and column names. The likeliest
 * category comes first.
 */
export function guessCategories(
  path: string,
  format: FileFormat,
  tables: readonly { name: string; columns: readonly string[] }[],
): Category[] {
  const byFormat = BY_FORMAT[format];
  if (byFormat) return [byFormat];
  return [
    ...new Set([
      ...path
        .split('/')
        .reverse()
        .flatMap((name) => hintedBy([name])),
      ...hintedBy(tables.map(({ name }) => name)),
      ...hintedBy(tables.flatMap(({ columns }) => columns)),
    ]),
  ];
}
