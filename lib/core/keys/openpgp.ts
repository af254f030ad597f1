// The only module that imports OpenPGP.
import type * as OpenPgp from 'openpgp';

export type { OpenPgp };

/**
 * Returns OpenPGP.js and our settings for it. The library is loaded on first use, which also keeps
 * it in a separate script, as its licence requires.
 */
export async function library(): Promise<{
  openpgp: typeof OpenPgp;
  config: OpenPgp.PartialConfig;
}> {
  const openpgp = await import('openpgp');
  const { aead, compression, symmetric } = openpgp.enums;
  const config = {
    // Use version 4 keys, because GnuPG cannot use version 6. With `aeadProtect`, a key advertises
    // both SEIPDv1 and SEIPDv2.
    v6Keys: false,
    aeadProtect: true,
    preferredAEADAlgorithm: aead.gcm,
    preferredSymmetricAlgorithm: symmetric.aes256,
    preferredCompressionAlgorithm: compression.uncompressed,
    // Chunks of 2^(12 + 6) bytes: 256 KiB.
    aeadChunkSizeByte: 12,
    // The default is unlimited. A low limit is safe, since nothing that we write is compressed.
    maxDecompressedMessageSize: 1024 * 1024,
  };
  return { openpgp, config };
}
