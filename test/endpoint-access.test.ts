import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_MAX_BODY_BYTES, ENDPOINTS } from '@/lib/core/api/endpoints';
import { HandbackError } from '@/lib/core/errors';
import { everyCaller } from './support/callers';
import { ORIGIN, startWorld } from './support/world';

/**
 * Who may call each endpoint. This is kept separate from the server's own table, so that a mistake
 * in either fails the test.
 */
const CALLS = {
  anyone: `describeInstance readBlockHeader readTrustedLists readClientKeys sendMailboxCode confirmMailbox
    sendKeeperCode confirmKeeper createCase registerCase
    startLogin finishLogin startWallet finishWallet startSigning listSigningKeys authoriseSignature finishSignature`,
  mailbox: 'attestMailbox createVault createInbox',
  slot: 'readSlot',
  vault: 'readVault writeVault rekeyVault mergeVault deleteVault',
  'link, owner': 'readCase readLetter readMessage sendAnswerCode confirmAnswerer',
  owner: `readPart writeToCompany recordMessage addNote attestDkimKey readHoldings freezeCase deleteCase
    changeOwner readSegment readManifest eraseDelivery
    openForward putForwardSegment putForwardManifest cancelForward commitForward`,
  answer: 'giveAnswer makeUploadToken listUploadTokens revokeUploadToken',
  'answer, upload':
    'openDelivery readUpload putSegment putManifest commitDelivery cancelDelivery putMessage attestPages',
  keeper: 'makeCompanyToken listCompanyTokens revokeCompanyToken',
  company: 'redeemCompanyToken',
  offer: 'readOffer',
  inbox: 'readInbox listArrivals deleteInbox',
  arrival: 'readTransfer readTransferManifest readTransferSegment decideTransfer',
};

/**
 * The status of each route outside the API, for an anonymous caller of a production instance. Pages
 * hold no data, since they get it from the API.
 */
const ROUTES = {
  '.well-known/handback.json': 200,
  healthz: 200,
  readyz: 200,
  'directory.json': 200,
  metrics: 404,
  'practice/[...path]': 404,
  'wallet/[id]': 404,
  'api/v1/[...path]': 404,
};

const TURNED_AWAY =
  /^(token-(invalid|upload-only)|mailbox-unconfirmed|(answer|keeper)-code-required|(slot|vault|inbox)-unknown|case-frozen)$/;

test('every call lets in exactly those whom the table names, and a frozen case only its owner', async () => {
  const world = await startWorld();
  const { tokens, pathOf } = await everyCaller(world);
  const { store } = world.instance.context;
  const { apply } = store;
  store.apply = () => Promise.reject(new HandbackError('conflict'));

  const admitted = async (endpoint) => {
    const names = [];
    for (const [name, token] of Object.entries(tokens)) {
      const init = { method: endpoint.method, headers: { Authorization: `Bearer ${token}` } };
      const response = await world.instance.handle(new Request(ORIGIN + pathOf(endpoint), init));
      if (!TURNED_AWAY.test(response.ok ? '' : (await response.json()).error.code))
        names.push(name);
      else expect(response.status).toBeLessThan(500);
      if (response.ok) await response.arrayBuffer();
    }
    return names.length === Object.keys(tokens).length ? 'anyone' : names.join(', ');
  };
  const found = {};
  for (const [name, endpoint] of Object.entries(ENDPOINTS)) found[name] = await admitted(endpoint);
  expect(found).toEqual(
    Object.fromEntries(
      Object.entries(CALLS).flatMap(([who, names]) =>
        names.split(/\s+/).map((name) => [name, who]),
      ),
    ),
  );

  await apply({ do: 'freeze-case', id: pathOf({ path: '/{case}' }).slice(8), at: world.now() });
  const whileFrozen = new Set();
  for (const endpoint of Object.values(ENDPOINTS))
    if (endpoint.path.includes('{case}')) whileFrozen.add(await admitted(endpoint));
  // A company token can still be exchanged for a ticket, but the frozen case refuses that ticket.
  expect([...whileFrozen].sort()).toEqual(['', 'company', 'owner']);
});

test('every other route is in its table', async () => {
  const world = await startWorld();
  const found = {};
  for (const file of readdirSync('app', { recursive: true })) {
    const [, path] = /^(.*)\/route\.tsx?$/.exec(file) ?? [];
    if (path)
      found[path] = (
        await world.instance.handle(new Request(`${ORIGIN}/${path.replace('[...path]', 'mail')}`))
      ).status;
    else if (/\.tsx?$/.test(file))
      expect(readFileSync(`app/${file}`, 'utf8')).not.toMatch(/use server|\.store\b|\.blobs\b/);
  }
  expect(found).toEqual(ROUTES);
});

test('the limit on each call’s body is in the manual', () => {
  const [, row] = /^\| JSON bodies(.*)/m.exec(readFileSync('docs/configuration.md', 'utf8'));
  for (const { maxBodyBytes: bytes = DEFAULT_MAX_BODY_BYTES } of Object.values(ENDPOINTS))
    expect(row).toContain(bytes < 2 ** 20 ? ` ${bytes / 1024} KiB` : ` ${bytes / 2 ** 20} MiB`);
});
