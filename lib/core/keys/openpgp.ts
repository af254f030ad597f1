// The only module that imports OpenPGP.
import type * as OpenPgp from 'openpgp';

export type { OpenPgp };

/** Loaded on first use, which also keeps it in a script of its own, as its licence asks. */
export async function library(): Promise<{
  openpgp: typeof OpenPgp;
  config: OpenPgp.PartialConfig;
}> {
  const openpgp = await import('openpgp');
  const { aead, compression, symmetric } = openpgp.enums;
  const config = {
    // Version 4, because GnuPG cannot use version 6. With `aeadProtect` it advertises SEIPDv1 and v2.
    v6Keys: false,
    aeadProtect: true,
    preferredAEADAlgorithm: aead.gcm,
    preferredSymmetricAlgorithm: symmetric.aes256,
    preferredCompressionAlgorithm: compression.uncompressed,
    // Chunks of 2^(12 + 6) bytes: 256 KiB.
    aeadChunkSizeByte: 12,
    // Nothing that we write is compressed, and the default is unlimited.
    maxDecompressedMessageSize: 1024 * 1024,
  };
  return { openpgp, config };
}
