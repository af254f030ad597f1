import { expect, test } from 'vitest';
import { nameMatches } from './name';

const matches = (typed, legal) => {
  const [familyName, givenName] = legal.split(', ');
  return nameMatches(typed, { familyName, givenName });
};

test.each([
  ['erika mustermann', 'MUSTERMANN, ERIKA'],
  ['Mustermann, Erika', 'Mustermann, Erika'],
  ['Dr. Erika M. Mustermann', 'Mustermann, Erika Maria'],
  ['Maria Mustermann', 'Mustermann, Erika Maria'],
  ['Erika Maria Mustermann', 'Mustermann, Erika'],
  ['Juergen Gross', 'Groß, Jürgen'],
  ['Jurgen Muller', 'MÜLLER, JÜRGEN'],
  ['Jürgen Müller'.normalize('NFD'), 'MUELLER, JUERGEN'],
  ['Soeren Aagaard', 'Ågård, Søren'],
  ['Lukasz Zolc', 'Żółć, Łukasz'],
  ['Jaak Joeorg', 'JÕEORG, JAAK-KRISTJAN'],
  ['Siobhan OBrien', 'O’Brien, Siobhán'],
  ['Jan Vandenberg', 'van den Berg, Jan'],
  ['Γιώργος Παπαδόπουλος', 'ΠΑΠΑΔΟΠΟΥΛΟΣ, ΓΙΩΡΓΟΣ'],
  ['Işıl Yılmaz', 'YILMAZ, IŞIL'],
  ['王芳', '王, 芳'],
  ['Suharti', 'SUHARTI'],
  ['Dr. med. Djordje Petrovic', 'Petrović, Đorđe'],
])('%s is %s', (typed, legal) => expect(matches(typed, legal)).toBe(true));

test.each([
  ['Max Mustermann', 'Mustermann, Erika'],
  ['Erika Musterfrau', 'Mustermann, Erika'],
  ['E. Mustermann', 'Mustermann, Erika'],
  ['Mustermann', 'Mustermann, Erika'],
  ['Erika Mustermann Max Beispiel', 'Beispiel, Max'],
  ['Max Erika Mustermann Beispiel', 'Beispiel, Max'],
  ['Erika Anna Mustermann', 'Mustermann, Erika Maria'],
  ['Ana García', 'García López, Ana'],
  ['Jurgen Muller', 'Mueller, Jurgen'],
  ['Anna Meier-Schmidt', 'Schmidt, Anna'],
  ['Hans-Peter Müller', 'Müller, Hans'],
  ['Martin', 'Martin, Martin'],
  ['Erika Suharti', 'Suharti'],
  ['…', '-'],
])('%s is not %s', (typed, legal) => expect(matches(typed, legal)).toBe(false));
