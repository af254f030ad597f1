// One OpenPGP message of any size, written by another tool such as GnuPG.
import { type Bytes, latin1 } from '../bytes';
import { ensure, failingAs, HandbackError, isHandbackError } from '../errors';
import { type Chunks, chunksOf, streamOf } from '../streams';
import { type CaseKey, isHidden, namesKey, type RecipientKey, sessionKeysOf } from './case-key';
import { library, type OpenPgp } from './openpgp';

type Message = OpenPgp.Message<ReadableStream<Uint8Array> | ReadableStream<string>>;

/**
 * Input is fed in pieces of this size. Larger ones slow the library down, since it copies whatever
 * it has not consumed yet.
 */
const FEED_BYTES = 64 * 1024;

/** Parses a binary or ASCII-armored message, reading only up to the start of the encrypted data. */
async function readMessage(chunks: Chunks, config: OpenPgp.PartialConfig): Promise<Message> {
  const { openpgp } = await library();
  const source = chunks[Symbol.asyncIterator]();
  const first = await source.next();
  ensure(!first.done, 'not-openpgp');
  const feed = streamOf(
    (async function* () {
      for (let next: IteratorResult<Bytes> = first; !next.done; next = await source.next())
        for (let at = 0; at < next.value.length; at += FEED_BYTES)
          yield next.value.subarray(at, at + FEED_BYTES);
    })(),
  );
  const encoding = armorEncoding(first.value);
  return encoding
    ? openpgp.readMessage({
        armoredMessage: feed.pipeThrough(new TextDecoderStream(encoding)),
        config,
      })
    : openpgp.readMessage({ binaryMessage: feed, config });
}

/**
 * Returns the text encoding of an ASCII-armored message, or undefined if it is not armored. It can
 * be UTF-16, because PowerShell's `>` saves text that way.
 */
function armorEncoding(start: Bytes): string | undefined {
  const encoding = latin1(start.subarray(0, 2)) === 'ÿþ' ? 'utf-16le' : 'utf-8';
  const text = new TextDecoder(encoding).decode(start.subarray(0, 256));
  return /^\s*-----BEGIN PGP MESSAGE-----/.test(text) ? encoding : undefined;
}

/**
 * Checks that `start` begins an OpenPGP message for `key`, and for `receiver` if one is given. This
 * catches a sender's mistake, such as uploading the unencrypted file. It does not check the rest of
 * the message.
 */
export async function ensureAddressedTo(
  key: RecipientKey,
  start: Bytes,
  receiver?: RecipientKey,
): Promise<void> {
  const { openpgp, config: usual } = await library();
  // A proper message has no compressed data outside the encryption, so allow none.
  const config = { ...usual, maxDecompressedMessageSize: 1 };
  const message = await failingAs('not-openpgp', () =>
    readMessage(chunksOf(streamOf([start])), config),
  );
  const data = message.packets.filterByTag(openpgp.enums.packet.symEncryptedIntegrityProtectedData);
  ensure(data.length > 0, 'not-openpgp');
  let hidden = message.getEncryptionKeyIDs().filter(isHidden).length;
  ensure(namesKey(message, key) || hidden-- > 0, 'not-for-requester');
  // The receiver must be a hidden recipient. Its key id in the stored bytes would link this case to
  // its inbox.
  ensure(!receiver || (!namesKey(message, receiver) && hidden > 0), 'not-for-receiver');
}

/**
 * Decrypts a message as a stream. The plaintext comes out before the integrity check, which is at
 * the very end of the message. The caller must not show or keep `content` or `name` until `content`
 * has ended without an error.
 */
export async function decryptUnchecked(
  key: CaseKey,
  chunks: Chunks,
  mostBytes: number,
): Promise<{ name: string; content: AsyncIterable<Uint8Array> }> {
  const { openpgp, config: usual } = await library();
  const config = {
    ...usual,
    allowUnauthenticatedStream: true,
    maxDecompressedMessageSize: mostBytes,
  };
  const explained = (cause: unknown): HandbackError => {
    if (isHandbackError(cause)) return cause;
    return /maximum decompressed/i.test(String(cause))
      ? new HandbackError('openpgp-expands', { megabytes: Math.floor(mostBytes / 1e6) })
      : new HandbackError('openpgp-damaged', {}, { cause });
  };
  try {
    const message = await readMessage(chunks, config);
    const sessionKeys = await sessionKeysOf(message, key, 'openpgp-damaged');
    const { filename, data } = await openpgp.decrypt({
      message,
      sessionKeys,
      format: 'binary',
      config,
    });
    const content = async function* (): AsyncGenerator<Uint8Array> {
      try {
        yield* chunksOf(data as ReadableStream<Uint8Array>);
      } catch (cause) {
        throw explained(cause);
      }
    };
    return { name: filename, content: content() };
  } catch (cause) {
    throw explained(cause);
  }
}
