import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { expect, onTestFinished, test } from 'vitest';
import { DEFAULT_MAX_BODY_BYTES, ENDPOINTS } from '@/lib/core/api/endpoints';
import { MAX_MANIFEST_BYTES } from '@/lib/core/delivery/manifest';
import { READING_LIMITS } from '@/lib/core/inspect/limits';
import { spawnServer } from '../e2e/support/server';
import { everyCaller } from './support/callers';
import { handback } from './support/cli';
import { zipOf } from './support/exports';
import { freePort } from './support/services';
import { tempFolder, writeFolder } from './support/tools';
import { startWorld } from './support/world';

// These tests send input just above each limit to a process that dies if its heap exceeds a cap.
const capped = (megabytes) => ({ NODE_OPTIONS: `--max-old-space-size=${megabytes}` });

test('the other tests of limits run under a cap too', () =>
  expect(getHeapStatistics().heap_size_limit).toBeLessThan(600 * 2 ** 20));

const TOKEN_OF = { reader: 'link', answerer: 'answer', uploader: 'upload', receiver: 'arrival' };

/**
 * Returns a stream of spaces. A stream has no stated length, so the server must count the bytes.
 */
function spaces(bytes) {
  const block = new Uint8Array(2 ** 20).fill(32);
  return new ReadableStream({
    pull(controller) {
      controller.enqueue(block.subarray(0, bytes));
      if ((bytes -= block.length) <= 0) controller.close();
    },
  });
}

test('the server refuses a body one byte above its limit, for every call', async () => {
  const world = await startWorld({ start: new Date().toISOString() });
  const { tokens, pathOf } = await everyCaller(world);
  const PORT = await freePort();
  const server = spawnServer({ ...world.env, ...capped(160), PORT });
  onTestFinished(() => (server.child.kill(), server.exited));
  await expect.poll(() => server.output, { timeout: 30_000 }).toContain('is serving');

  const codeFor = async (endpoint, bytes, path = pathOf(endpoint)) => {
    const response = await fetch(`http://127.0.0.1:${PORT}${path}`, {
      method: endpoint.method,
      headers: {
        Authorization: `Bearer ${tokens[TOKEN_OF[endpoint.caller] ?? endpoint.caller]}`,
        'Content-Type': 'application/json',
        'Content-Digest': `sha-256=:${'A'.repeat(43)}=:`,
      },
      body: spaces(bytes),
      duplex: 'half',
      redirect: 'error',
    });
    return (await response.json()).error.code;
  };
  for (const [name, endpoint] of Object.entries(ENDPOINTS)) {
    if (!endpoint.body || endpoint.body === 'binary') continue;
    const limit = endpoint.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES;
    expect([name, await codeFor(endpoint, limit), await codeFor(endpoint, limit + 1)]).toEqual([
      name,
      'request-invalid',
      'body-too-large',
    ]);
  }

  const peak = () =>
    Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1]) *
    1024;
  const before = process.platform === 'linux' && peak();
  const id = pathOf({ path: '/{case}' }).slice(8);
  const { delivery } = await world.api.call('openDelivery', {
    case: id,
    token: tokens.answer,
    body: { bytes: 2 ** 25, segmentBytes: 2 ** 25 },
  });
  for (const [piece, plaintext] of [
    ['segments/0', 2 ** 25],
    ['manifest', MAX_MANIFEST_BYTES],
  ])
    expect(
      await codeFor(
        ENDPOINTS.putSegment,
        plaintext + 16_385,
        `/api/v1/cases/${id}/deliveries/${delivery}/${piece}`,
      ),
    ).toBe('body-too-large');
  // The heap cap does not cover buffers, so check the process's peak memory too.
  if (before) expect(peak() - before).toBeLessThan(MAX_MANIFEST_BYTES / 2);
});

function folderOf(files) {
  const folder = tempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFolder(folder, files);
  return folder;
}

const numbered = (count, nameOf) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [nameOf(i), '']));

test('`inspect` names each file that is just above a limit, and goes on to the next', async () => {
  let deep = zipOf({ 'a.csv': 'a\n1' });
  for (let i = 0; i < READING_LIMITS.depth; i++) deep = zipOf({ 'in.zip': deep });
  const long = 'x'.repeat(READING_LIMITS.record + 1);
  const folder = folderOf({
    'deep.zip': deep,
    'long-name.zip': zipOf({ ['a'.repeat(READING_LIMITS.path + 1)]: '' }),
    'long.csv': `a,b\n1,${long}\n`,
    'long.json': `["${long}"]`,
    'long.xml': `<a><b>${long}</b></a>`,
    'nested.json': '['.repeat(READING_LIMITS.nesting + 1),
    'nested.xml': '<a>'.repeat(READING_LIMITS.nesting + 1),
    'wide.csv': `${Object.keys(numbered(READING_LIMITS.columns + 1, (i) => `c${i}`))}\n${'1,'.repeat(READING_LIMITS.columns)}1\n`,
  });
  const { json } = await handback(['inspect', folder, '--json'], capped(256));
  expect(json.files.map(({ error, notes }) => error?.code ?? notes[0]?.kind)).toEqual([
    'archive-too-deep',
    'archive-damaged',
    'record-too-long',
    'record-too-long',
    'record-too-long',
    'nested-too-deep',
    'nested-too-deep',
    'too-wide',
  ]);
});

test('`verify` refuses evidence just above each limit', async () => {
  const files = {
    usage: Buffer.alloc(64_000_001, 'PK'),
    'evidence-too-many-files': zipOf(numbered(5001, String), { level: 0 }),
    'evidence-too-deep': zipOf({ 'a/b/c/d': '' }),
    'evidence-expands': zipOf({ 'bundle.json': Buffer.alloc(128_000_001) }, { level: 1 }),
  };
  const folder = folderOf(files);
  for (const code of Object.keys(files))
    expect(await handback(['verify', join(folder, code), '--json'], capped(128))).toMatchObject({
      status: 2,
      json: { error: { code } },
    });
});
