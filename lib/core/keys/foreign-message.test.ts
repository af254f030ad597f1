import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { gpgEncrypt } from '@/test/support/gpg';
import { lacks } from '@/test/support/tools';
import { codeOf, readStored } from '@/test/support/world';
import { localCipher } from '../delivery/cipher';
import { unpack } from '../delivery/unpack';
import { HandbackError } from '../errors';
import { encryptTo, newCaseKey } from './case-key';
import { ensureAddressedTo } from './foreign-message';
import { sha256 } from './hash';

const key = await newCaseKey(new Date('2026-01-01'));
const stranger = await newCaseKey(new Date('2026-01-01'));
const CONTENT = Buffer.concat([randomBytes(100_000), Buffer.alloc(100_000, 'text\n')]);
const gpg = (...options) => gpgEncrypt(key.toPublic(), CONTENT, ...options);

function stored(message, segmentBytes = 65_536) {
  const pieces = [];
  for (let at = 0; at < message.length; at += segmentBytes)
    pieces.push(new Uint8Array(message.subarray(at, at + segmentBytes)));
  const manifest = {
    kind: 'message',
    segmentBytes,
    segments: pieces.map((piece) => sha256(piece)),
  };
  return { manifest, bytes: message.length, key, segment: async (index) => pieces[index], pieces };
}
const flipped = (message, at) =>
  Buffer.from(message).fill(
    message.at(at) ^ 1,
    (at + message.length) % message.length,
    ((at + message.length) % message.length) + 1,
  );
const SIGNER = `gpg --batch --passphrase '' --quick-generate-key 'Example Company' ed25519 sign`;

describe.skipIf(lacks('gpg'))('a message from GnuPG', () => {
  const asText = () => gpg('--armor').toString();
  test.each([
    ['as it comes', () => gpg()],
    ['uncompressed', () => gpg('--compress-algo none')],
    ['with zip', () => gpg('--compress-algo zip')],
    ['with zlib', () => gpg('--compress-algo zlib')],
    ['with bzip2', () => gpg('--compress-algo bzip2')],
    ['signed', () => gpg('--sign', SIGNER)],
    ['to a hidden recipient', () => gpg('--throw-keyids')],
    [
      'to the company too',
      () => gpg('--recipient-file own', `echo '${stranger.toPublic().armor()}' > own`),
    ],
    ['armored', () => Buffer.from(asText())],
    ['armored, saved by Notepad', () => Buffer.from(`\ufeff${asText().replaceAll('\n', '\r\n')}`)],
    [
      'armored, saved by PowerShell',
      () => Buffer.from(`\ufeff${asText().replaceAll('\n', '\r\n')}`, 'utf16le'),
    ],
  ])('opens %s', async (_, make) => {
    const message = make();
    await ensureAddressedTo(key.toPublic(), new Uint8Array(message.subarray(0, 65_536)));
    const files = await readStored(stored(message));
    expect(Object.keys(files)).toEqual(['export.zip']);
    expect(files['export.zip'].equals(CONTENT)).toBe(true);
  });

  test.each(['none', 'zlib'])(
    'gives out nothing if it is changed anywhere or cut short (%s)',
    async (packing) => {
      const message = gpg(`--compress-algo ${packing}`);
      const faults = [
        ...[20, 150, 70_000, -30, -1].map((at) => flipped(message, at)),
        ...[-1, -22, 65_536].map((end) => message.subarray(0, end)),
        Buffer.concat([message, message]),
      ];
      for (const [i, fault] of faults.entries())
        expect(await codeOf(unpack(stored(fault))), `fault ${i}`).toBe('openpgp-damaged');
    },
  );

  test('a wrong key, a lost connection and a bomb each read differently', async () => {
    const sound = stored(gpg());
    expect(await codeOf(unpack({ ...sound, key: stranger }))).toBe('wrong-key');
    const hidden = gpgEncrypt(stranger.toPublic(), 'a', '--throw-keyids');
    expect(await codeOf(unpack(stored(hidden)))).toBe('wrong-key');
    const segment = (index) =>
      index ? Promise.reject(new HandbackError('network')) : sound.segment(index);
    expect(await codeOf(unpack({ ...sound, segment }))).toBe('network');
    for (const packing of ['zlib', 'bzip2']) {
      const chunks = [gpgEncrypt(key.toPublic(), Buffer.alloc(3e6), `--compress-algo ${packing}`)];
      expect(
        await codeOf(
          localCipher.openMessage(key, { mostBytes: 2e6, next: async () => chunks.pop() }),
        ),
      ).toBe('openpgp-expands');
    }
  });

  test('a server cannot swap the ciphertext once it has passed the check', async () => {
    const delivery = stored(gpg('--compress-algo none'));
    const { files, reader } = await unpack(delivery);
    delivery.pieces[0][500] ^= 1;
    expect(await codeOf(reader().read(files[0]).next())).toBe('segment-altered');
  });

  test('a sender’s slips are told apart', async () => {
    const verdict = (bytes) =>
      codeOf(ensureAddressedTo(key.toPublic(), new Uint8Array(bytes.subarray(0, 65_536))));
    expect(await verdict(gpgEncrypt(stranger.toPublic(), 'a'))).toBe('not-for-requester');
    for (const plain of [
      'PK\x03\x04 and so on',
      'name;email\n',
      key.toPublic().armor(),
      key.toPublic().write(),
      CONTENT.subarray(1e5),
      '\x89PNG\r\n',
    ])
      expect(await verdict(Buffer.from(plain, 'latin1'))).toBe('not-openpgp');
  });
});

test('a message in the newer form, and without a name, opens too', async () => {
  const files = await readStored(
    stored(await encryptTo([key.toPublic()], new Uint8Array(CONTENT))),
  );
  expect(files.data.equals(CONTENT)).toBe(true);
});
