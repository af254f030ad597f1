import { expect, onTestFinished, test, vi } from 'vitest';
import { serveHttp } from '@/test/support/services';
import { confirmInBlock, readHeader } from './bitcoin';
import { fetchHeader } from './header-source';

/** The header of block 0. It meets its own target, which is so easy that any laptop can today. */
const GENESIS = `01000000${'00'.repeat(32)}3ba3edfd7a7b12b27ac72c3e67768f617fc81bc3888a51323a9fb8aa4b1e5e4a29ab5f49ffff001d1dac2b7c`;

test('a header is read however it was pasted', () => {
  expect(readHeader(` "0x${GENESIS.toUpperCase().replace(/.{64}/g, '$&\r\n')}" `)).toEqual(
    readHeader(GENESIS),
  );
  expect(() => readHeader(GENESIS.slice(2))).toThrow('header-malformed');
});

test('a header with too little work, or with a hard target that it does not meet, confirms nothing', () => {
  for (const bits of ['ffff001d', 'ffff0017', 'ffffffff', '00000000']) {
    const header = readHeader(GENESIS.replace('ffff001d', bits));
    expect(() => confirmInBlock(header.slice(36, 68), 0, header)).toThrow('header-no-work');
  }
});

test('a node is asked by JSON-RPC, with the login from its URL', async () => {
  const node = await serveHttp(async (request) => {
    const { method, params } = await request.json();
    if (request.headers.get('Authorization') !== `Basic ${btoa('user:p@ss')}`)
      return new Response('', { status: 401 });
    return Response.json({
      result: { 'getblockhash 7': 'hash', 'getblockheader hash,false': GENESIS }[
        `${method} ${params}`
      ],
      error: null,
    });
  });
  onTestFinished(node.close);
  expect(
    await fetchHeader({ kind: 'node', url: node.url.replace('//', '//user:p%40ss@') }, 7, fetch),
  ).toEqual(readHeader(GENESIS));
  await expect(fetchHeader({ kind: 'node', url: node.url }, 7, fetch)).rejects.toThrow(
    'header-unavailable',
  );
});

test('an explorer that hangs is given up on', async () => {
  const patience = new AbortController();
  const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValue(patience.signal);
  const explorer = await serveHttp(() => new Promise(() => patience.abort()));
  onTestFinished(() => [timeout.mockRestore(), explorer.close()]);
  await expect(fetchHeader({ kind: 'esplora', url: explorer.url }, 7, fetch)).rejects.toThrow(
    'header-unavailable',
  );
});
