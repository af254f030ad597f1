import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { EVENT } from '@/lib/core/events/event';
import { messageSchema } from '@/lib/core/events/message';
import { EVENT_TYPES } from '@/lib/core/events/types';
import { proofsSchema } from '@/lib/core/identity/proofs';
import { sha256 } from '@/lib/core/keys/hash';
import { letterInput, renderLetter } from '@/lib/core/request/letter';
import { letterContent } from '@/lib/core/request/templates/request-1/content';
import { TEMPLATES } from '@/lib/core/request/templates/table';
import { installedFonts } from '@/lib/server/fonts';
import { sampleRequest, SAMPLES, SECRET } from './support/letter-samples';

// These tests fail if something that was released changes. The remedy is never to edit an existing
// value in test/released: undo the change, and see "Changing a format" in CONTRIBUTING.md.

const pinned = (name) => JSON.parse(readFileSync(`test/released/${name}.json`, 'utf8'));
const folderOf = (template) => `lib/core/request/templates/${template}`;
const textsOf = (template, language) =>
  JSON.parse(readFileSync(`${folderOf(template)}/texts/${language}.json`, 'utf8'));
const keysOf = (texts) =>
  Object.entries(texts).flatMap(([key, text]) =>
    typeof text === 'string' ? key : keysOf(text).map((inner) => `${key}.${inner}`),
  );

describe('the letter request-1', () => {
  const letters = pinned('request-1-letters');

  test.for(TEMPLATES['request-1'].schema.shape.language.options)(
    'has its released bytes in %s',
    async (language) => {
      const digests = {};
      for (const [name, sample] of Object.entries(SAMPLES))
        digests[name] = sha256(
          await renderLetter(sampleRequest(sample, language), SECRET, installedFonts),
        );
      expect(digests).toEqual(letters[language]);
    },
  );

  test('is pinned with every one of its texts', () => {
    const used = new Set();
    for (const sample of Object.values(SAMPLES))
      letterContent(
        letterInput(sampleRequest(sample, 'en'), SECRET),
        (key) => used.add(key) && key,
      );
    for (const language of Object.keys(letters))
      expect(keysOf(textsOf('request-1', language)).sort()).toEqual([...used].sort());
  });
});

/** Hashes what a file does. Its comments, types, imports and formatting may still be improved. */
function digestOf(path) {
  const text = readFileSync(path, 'utf8');
  if (path.endsWith('.json')) return sha256(JSON.stringify(JSON.parse(text)));
  const compilerOptions = { target: 'esnext', module: 'esnext', removeComments: true };
  const { statements } = ts.createSourceFile('a.js', ts.transpile(text, compilerOptions), 99, true);
  const tokensOf = (node) =>
    node.getChildCount() > 0 ? node.getChildren().flatMap(tokensOf) : [node.text ?? node.getText()];
  const tokens = statements.filter((one) => !ts.isImportDeclaration(one)).flatMap(tokensOf);
  return sha256(
    tokens.filter((token, i) => token !== ',' || !/^[\])}]$/.test(tokens[i + 1])).join('\0'),
  );
}

// Samples cannot reach every branch, such as each place where a page may break. So the code is
// pinned too.
test('the code and the texts of every template, and of the typesetter, are as released', () => {
  const folders = [...Object.keys(TEMPLATES).map(folderOf), 'lib/core/pdf/typesetter'];
  const files = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.(ts|json)$/.test(name))
      .map((name) => `${folder}/${name}`),
  );
  expect(Object.fromEntries(files.map((path) => [path, digestOf(path)]))).toEqual(
    pinned('frozen-files'),
  );
});

test('whatever goes into a bundle of version 1 is known to the first verifiers', () => {
  const isFirst = (table) => (name) => table[name].since === 1;
  const eventSchemas = new Map(
    EVENT.schema.options.map((schema) => [schema.shape.type.value, schema]),
  );
  const schemas = [
    ...Object.keys(EVENT_TYPES)
      .filter(isFirst(EVENT_TYPES))
      .map((type) => [`event ${type}`, eventSchemas.get(type)]),
    ...Object.keys(TEMPLATES)
      .filter(isFirst(TEMPLATES))
      .map((name) => [`statement ${name}`, TEMPLATES[name].schema]),
    // A message's type is its event's, which the entries above cover.
    ['message', messageSchema.omit({ type: true })],
    ['proofs', proofsSchema],
  ];
  const digests = schemas.map(([name, schema]) => [
    name,
    sha256(JSON.stringify(z.toJSONSchema(schema, { io: 'input' }))),
  ]);
  expect(Object.fromEntries(digests)).toEqual(pinned('version-1-schemas'));
});
