import { createHash } from 'node:crypto';

/** The forms in which a value could show: as text in several encodings, or as its plain hash. */
function formsOf(value) {
  const bytes = Buffer.from(value);
  const forms = [bytes, bytes.toString('hex'), bytes.toString('hex').toUpperCase()];
  for (const encoding of ['base64', 'base64url']) {
    // Inside longer base64, the value can start at any of three byte offsets. The characters at its
    // ends depend on the neighbouring bytes, so they are left out.
    for (const skip of [0, 1, 2])
      forms.push(bytes.subarray(skip).toString(encoding).replace(/=+$/, '').slice(0, -1));
  }
  if (typeof value === 'string')
    forms.push(encodeURIComponent(value), Buffer.from(value, 'utf16le'), value.toLowerCase());
  for (const algorithm of ['sha256', 'sha1', 'md5']) {
    const digest = createHash(algorithm).update(bytes).digest();
    forms.push(digest, digest.toString('hex'), digest.toString('base64url'));
  }
  return forms;
}

/** Searches every place for every secret, and returns a “name in place” string for each find. */
export function leaks(secrets, places) {
  return Object.entries(places).flatMap(([place, content]) => {
    const bytes = Buffer.from(content);
    // Undo the line breaks of mail and OpenPGP armor. Also decode runs of base64, since base64url
    // in JSON may itself contain base64.
    const text = bytes.toString('latin1').replace(/=?\r?\n|\\n/g, '');
    const decoded = (text.match(/[\w+/-]{24,4000000}/g) ?? []).map((run) =>
      Buffer.from(run, 'base64'),
    );
    const views = [bytes, Buffer.from(text, 'latin1'), Buffer.concat(decoded)];
    return Object.entries(secrets)
      .filter(([, value]) =>
        formsOf(value).some((form) => views.some((view) => view.includes(form))),
      )
      .map(([name]) => `${name} in ${place}`);
  });
}

const windowsOf = (bytes, size) =>
  Array.from({ length: Math.max(0, bytes.length - size + 1) }, (_, at) =>
    bytes.toString('latin1', at, at + size),
  );

/** Splits a row into its plain values. A JWS counts as the values of its header and payload. */
export function valuesOf(value) {
  if (typeof value === 'string' && /^ey[\w-]+\.[\w-]+\.[\w-]+$/.test(value))
    return value
      .split('.', 2)
      .flatMap((part) => valuesOf(JSON.parse(Buffer.from(part, 'base64url'))));
  return value instanceof Object && !Buffer.isBuffer(value)
    ? Object.values(value).flatMap(valuesOf)
    : [value];
}

/**
 * Returns what two lists of values have in common, and an unrelated third list lacks. Binary values are
 * compared in runs of eight bytes, the length of an OpenPGP key id. A run does not count if half of it
 * is in the third list too, since a format's fixed bytes and a few chance ones could then match.
 */
export function sharedOnlyBy(first, second, unrelated) {
  const runsIn = (values, size) =>
    new Set(values.filter(Buffer.isBuffer).flatMap((bytes) => windowsOf(bytes, size)));
  const [inSecond, common] = [runsIn(second, 8), runsIn(unrelated, 4)];
  const runs = [...runsIn(first, 8)].filter(
    (run) =>
      inSecond.has(run) &&
      windowsOf(Buffer.from(run, 'latin1'), 4).every((half) => !common.has(half)),
  );
  const plain = first.filter(
    (value) => !Buffer.isBuffer(value) && second.includes(value) && !unrelated.includes(value),
  );
  return [...new Set(plain), ...runs.map((run) => Buffer.from(run, 'latin1').toString('hex'))];
}
