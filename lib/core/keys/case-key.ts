import { asBytes, type Branded, type Bytes, concat, fromUtf8, utf8 } from '../bytes';
import { ensure, type ErrorCode, type ErrorDetails, failingAs } from '../errors';
import { chunksOf, streamOf } from '../streams';
import { cleanText } from '../text/line';
import { library, type OpenPgp } from './openpgp';

/** The private half of a case key, ASCII-armored: what the vault keeps and the person exports. */
export type ExportedCaseKey = Branded<string, 'case key'>;
export type CaseKey = OpenPgp.PrivateKey;
export type RecipientKey = OpenPgp.PublicKey;

export async function newCaseKey(now: Date): Promise<CaseKey> {
  const { openpgp, config } = await library();
  const { privateKey } = await openpgp.generateKey({
    type: 'ecc',
    curve: 'curve25519Legacy',
    // The same for everyone: the server stores the public key, and must learn no name from it.
    userIDs: [{ name: 'Handback case key' }],
    date: now,
    format: 'object',
    config,
  });
  return privateKey;
}

export const exportCaseKey = (key: CaseKey): ExportedCaseKey => key.armor() as ExportedCaseKey;

/** Also takes a key that went through a mail or a word processor. */
export async function importCaseKey(armoredKey: string): Promise<CaseKey> {
  const { openpgp } = await library();
  return failingAs('key-invalid', () =>
    openpgp.readPrivateKey({ armoredKey: cleanText(armoredKey) }),
  );
}

export const publicKeyBytes = (key: CaseKey | RecipientKey): Bytes =>
  asBytes(key.toPublic().write());

/** Accepts one public key of the kind that `newCaseKey` makes, with sound self-signatures. */
export async function readRecipientKey(binaryKeys: Bytes): Promise<RecipientKey> {
  const { openpgp, config } = await library();
  return failingAs('key-invalid', async () => {
    const [key, ...others] = await openpgp.readKeys({ binaryKeys });
    ensure(key && others.length === 0 && !key.isPrivate(), 'key-invalid');
    const date = key.getCreationTime();
    const subkey = await key.getEncryptionKey(undefined, date);
    ensure(key.subkeys.length === 1, 'key-invalid');
    ensure(subkey.getAlgorithmInfo().curve === 'curve25519Legacy', 'key-invalid');
    const session = await openpgp.generateSessionKey({
      encryptionKeys: key.toPublic(),
      date,
      config,
    });
    ensure(session.algorithm === 'aes256' && session.aeadAlgorithm === 'gcm', 'key-invalid');
    // Some faults show only in use, and the server must be able to seal its records to this key.
    await encryptTo([key.toPublic()], new Uint8Array());
    return key.toPublic();
  });
}

/** So that a computer with a slow clock does not find the keys "not yet valid". */
const dateOf = (keys: readonly RecipientKey[]): Date =>
  new Date(Math.max(...keys.map((key) => key.getCreationTime().getTime())));

/** A receiver's key is public and gets data from many cases, so a stored message must not name it. */
const addressed = (keys: readonly RecipientKey[]) => ({
  encryptionKeys: [...keys],
  wildcard: keys.length > 1,
});

/** One complete OpenPGP message under a fresh session key. It says nothing about who wrote it. */
export async function encryptTo(keys: readonly RecipientKey[], plaintext: Bytes): Promise<Bytes> {
  const { openpgp, config } = await library();
  const date = dateOf(keys);
  const message = await openpgp.createMessage({ binary: plaintext, date });
  return asBytes(
    await openpgp.encrypt({ message, ...addressed(keys), date, format: 'binary', config }),
  );
}

/** The same, for megabytes. Handed a buffer, the library copies all of it for each layer of packets. */
export async function encryptBulk(keys: readonly RecipientKey[], plaintext: Bytes): Promise<Bytes> {
  const { openpgp, config } = await library();
  const date = dateOf(keys);
  const message = await openpgp.createMessage({ binary: streamOf([plaintext]), date });
  const stream = await openpgp.encrypt({
    message,
    ...addressed(keys),
    date,
    format: 'binary',
    config,
  });
  const chunks: Uint8Array[] = [];
  for await (const chunk of chunksOf(stream as ReadableStream<Uint8Array>)) chunks.push(chunk);
  return concat(chunks);
}

type Message = OpenPgp.Message<OpenPgp.MaybeStream<Uint8Array | string>>;

/** Where a message names no key, only trying tells. */
export const isHidden = (id: OpenPgp.KeyID): boolean => /^0+$/.test(id.toHex());

export const namesKey = (message: Message, key: RecipientKey | CaseKey): boolean =>
  message.getEncryptionKeyIDs().some((id) => !isHidden(id) && key.getKeys(id).length > 0);

export async function sessionKeysOf(
  message: Message,
  key: CaseKey,
  damaged: ErrorCode,
  details?: ErrorDetails,
): Promise<OpenPgp.SessionKey[]> {
  const { openpgp, config } = await library();
  const decrypt = async (): Promise<unknown> =>
    openpgp.decryptSessionKeys({ message, decryptionKeys: key, config });
  return (await failingAs(
    namesKey(message, key) ? damaged : 'wrong-key',
    decrypt,
    details,
  )) as OpenPgp.SessionKey[];
}

/** Returns only once the whole message is authenticated. */
export async function decryptWith(
  key: CaseKey,
  binaryMessage: Bytes,
  damaged: ErrorCode,
  details?: ErrorDetails,
): Promise<Bytes> {
  const { openpgp, config } = await library();
  const decrypt = async (): Promise<Bytes> => {
    const message = await openpgp.readMessage({ binaryMessage, config });
    ensure(message.getEncryptionKeyIDs().length > 0, damaged, details);
    const sessionKeys = await sessionKeysOf(message, key, damaged, details);
    const { data } = await openpgp.decrypt({
      message,
      sessionKeys,
      format: 'binary',
      config,
    });
    return asBytes(data);
  };
  return failingAs(damaged, decrypt, details);
}

/** A detached, ASCII-armored signature, as `gpg --verify` takes it. */
export async function signWith(key: CaseKey, binary: Bytes, date: Date): Promise<Bytes> {
  const { openpgp, config } = await library();
  const message = await openpgp.createMessage({ binary });
  return utf8(await openpgp.sign({ message, signingKeys: key, detached: true, date, config }));
}

/** Shows that the holder of the request's key signed. When they did is the event's business. */
export async function verifySignature(
  key: RecipientKey,
  binary: Bytes,
  armored: Bytes,
): Promise<void> {
  const { openpgp, config } = await library();
  await failingAs('message-forged', async () => {
    const message = await openpgp.createMessage({ binary });
    const signature = await openpgp.readSignature({ armoredSignature: fromUtf8(armored) });
    await openpgp.verify({
      message,
      signature,
      verificationKeys: key,
      expectSigned: true,
      date: null,
      format: 'binary',
      config,
    });
  });
}
