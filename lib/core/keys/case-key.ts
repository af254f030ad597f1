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
    // The user ID is the same for everyone, because the server stores the public key and must not
    // learn a name from it.
    userIDs: [{ name: 'Handback case key' }],
    date: now,
    format: 'object',
    config,
  });
  return privateKey;
}

export const exportCaseKey = (key: CaseKey): ExportedCaseKey => key.armor() as ExportedCaseKey;

/** Reads an armored private key, even one that a mail program or word processor has reformatted. */
export async function importCaseKey(armoredKey: string): Promise<CaseKey> {
  const { openpgp } = await library();
  return failingAs('key-invalid', () =>
    openpgp.readPrivateKey({ armoredKey: cleanText(armoredKey) }),
  );
}

export const publicKeyBytes = (key: CaseKey | RecipientKey): Bytes =>
  asBytes(key.toPublic().write());

/**
 * Reads exactly one public key of the kind that `newCaseKey` makes, with valid self-signatures.
 * Throws `key-invalid` for anything else.
 */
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
    // Try the key out. Some faults show only in use, and the server must be able to encrypt to it.
    await encryptTo([key.toPublic()], new Uint8Array());
    return key.toPublic();
  });
}

/**
 * Returns the newest key's creation time. Encryption uses it as the current time, so that a
 * computer with a slow clock does not reject the keys as "not yet valid".
 */
const dateOf = (keys: readonly RecipientKey[]): Date =>
  new Date(Math.max(...keys.map((key) => key.getCreationTime().getTime())));

/**
 * Hides the key ids if there is a second recipient, which is a receiver. A receiver's key is public
 * and gets data from many cases, so a stored message must not name it.
 */
const addressed = (keys: readonly RecipientKey[]) => ({
  encryptionKeys: [...keys],
  wildcard: keys.length > 1,
});

/** Encrypts to one complete OpenPGP message, under a fresh session key. The message is unsigned. */
export async function encryptTo(keys: readonly RecipientKey[], plaintext: Bytes): Promise<Bytes> {
  const { openpgp, config } = await library();
  const date = dateOf(keys);
  const message = await openpgp.createMessage({ binary: plaintext, date });
  return asBytes(
    await openpgp.encrypt({ message, ...addressed(keys), date, format: 'binary', config }),
  );
}

/**
 * Like `encryptTo`, for megabytes of data. It passes the library a stream, because the library
 * copies a whole buffer for each layer of packets.
 */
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

/**
 * Whether this is the all-zero id of a hidden recipient. Only trying to decrypt shows who that is.
 */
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

/**
 * Verifies that the holder of `key` signed `binary`, or throws `message-forged`. The signature's
 * date is ignored, because the event that holds the message says when it was made.
 */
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
