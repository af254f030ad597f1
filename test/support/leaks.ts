import { createHash } from 'node:crypto';

/** The forms in which a value could show: as text in several encodings, or as its plain hash. */
function formsOf(value) {
  const bytes = Buffer.from(value);
  const forms = [bytes, bytes.toString('hex'), bytes.toString('hex').toUpperCase()];
  for (const encoding of ['base64', 'base64url']) {
    // Inside a longer text, it starts at any of three offsets. Its ends then depend on its neighbours.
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

/** Which of the named secrets show in which of the named places. */
export function leaks(secrets, places) {
  return Object.entries(places).flatMap(([place, content]) => {
    const bytes = Buffer.from(content);
    // Mail and armor break their lines, and base64url in JSON may hold more base64.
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
