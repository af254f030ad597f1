import { type Bytes, utf8 } from '../bytes';
import { extensionOf, nameOf } from '../inspect/readers/file';
import { chunksOf, streamOf } from '../streams';
import type { Content } from './unpack';

const DESCRIPTOR = 'datapackage.json';

const slugOf = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '') || 'data';

/** Whether both versions of the Data Package standard allow this path. */
const isListable = (path: string): boolean => !/^[./~]|^file:|\.\./.test(path);

/**
 * Yields `contents`, followed by a Frictionless `datapackage.json` that describes them. The
 * sender's files are never changed, so if one of them has that name already, ours gets a number.
 */
export function* withDataPackage(contents: Iterable<Content>, title: string): Generator<Content> {
  const pieces: Bytes[] = [];
  const taken = new Set<string>();
  let batch = '';
  let count = 0;
  for (const content of contents) {
    yield content;
    const { path, size } = content;
    if (/^datapackage/i.test(path)) taken.add(path.toLowerCase().split('/')[0] ?? '');
    if (!isListable(path)) continue;
    const name = `${slugOf(nameOf(path).replace(/\.\w+$/, ''))}-${++count}`;
    const resource = { name, path, format: extensionOf(path) || undefined, bytes: size };
    batch += `${count > 1 ? ',' : ''}\n    ${JSON.stringify(resource)}`;
    // Encode in batches: a million resources would not fit into one string.
    if (batch.length > 1_000_000) {
      pieces.push(utf8(batch));
      batch = '';
    }
  }
  // A package must have a resource.
  if (count === 0) batch = '\n    {"name":"none","data":[]}';
  const head = JSON.stringify({ name: slugOf(title), title, profile: 'data-package' }, null, 2);
  const all = [
    utf8(`${head.slice(0, -2)},\n  "resources": [`),
    ...pieces,
    utf8(`${batch}\n  ]\n}\n`),
  ];

  let path = DESCRIPTOR;
  for (let n = 2; taken.has(path); n++) path = `datapackage (${n}).json`;
  yield {
    path,
    size: all.reduce((sum, { length }) => sum + length, 0),
    chunks: chunksOf(streamOf(all)),
  };
}
