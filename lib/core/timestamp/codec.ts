import { type Bytes, compareBytes, concat, fromHex, sameBytes, utf8 } from '../bytes';
import {
  apply,
  type Attestation,
  HASH_OPERATIONS,
  MAX_OPERAND_BYTES,
  OP,
  op,
  type Op,
  type Proof,
  type Stamp,
  stampOf,
} from './proof';
import { varBytes, varUint, wellFormed, WireReader } from './wire';

const MAGIC = fromHex('004f70656e54696d657374616d7073000050726f6f6600bf89e2e884e89294');
const VERSION = 1;
const MORE = 0xff;
const ATTESTATION = 0x00;
const PENDING = fromHex('83dfe30d2ef90c8e');
const BITCOIN = fromHex('0588960d73d71901');

// The limits of the reference implementation, and one on the whole file.
const MAX_DEPTH = 256;
const MAX_PAYLOAD_BYTES = 8192;
const MAX_URI_BYTES = 1000;
const MAX_PROOF_BYTES = 64 * 1024;
/**
 * Limits the total size of the messages computed while decoding, since a short file can describe
 * many long ones. In a real proof they add up to about 10 KB.
 */
const MAX_WORK_BYTES = 256 * 1024;
const WORK_PER_STEP = 64;

const takesArgument = (tag: number): boolean => tag === OP.append || tag === OP.prepend;

export function decodeProof(file: Bytes): Proof {
  wellFormed(file.length <= MAX_PROOF_BYTES, 'it is too large');
  const reader = new WireReader(file);
  wellFormed(sameBytes(reader.take(MAGIC.length), MAGIC), 'it is not an OpenTimestamps proof');
  wellFormed(reader.varUint() === VERSION, 'its version is unknown');
  const hashTag = reader.byte();
  const hash = HASH_OPERATIONS.get(hashTag);
  wellFormed(hash, 'its kind of digest is unknown');
  const root = readStamp(reader, reader.take(hash.outputLen), MAX_DEPTH);
  reader.end();
  return { hashTag, root };
}

export const encodeProof = ({ hashTag, root }: Proof): Bytes =>
  concat([MAGIC, varUint(VERSION), Uint8Array.of(hashTag), root.message, encodeStamp(root)]);

/**
 * Encodes the start of a proof that leads from a SHA-256 `digest` through `ops`. To complete the
 * proof, append the encoded stamp of the message that the operations end at.
 */
export const encodePath = (digest: Bytes, ops: readonly Op[]): Bytes =>
  concat([MAGIC, varUint(VERSION), Uint8Array.of(OP.sha256), digest, ...ops.map(encodeOp)]);

/** Decodes a tree without the file header, as a calendar sends it for `message`. */
export function decodeStamp(bytes: Bytes, message: Bytes): Stamp {
  const reader = new WireReader(bytes);
  const stamp = readStamp(reader, message, MAX_DEPTH);
  reader.end();
  return stamp;
}

/**
 * Encodes a tree: attestations first, then operations, each sorted as in the reference
 * implementation.
 */
export function encodeStamp({ attestations, branches }: Stamp): Bytes {
  const items = [
    ...attestations.toSorted(compareAttestations).map(encodeAttestation),
    ...branches
      .toSorted((a, b) => a.op.tag - b.op.tag || compareBytes(a.op.argument, b.op.argument))
      .map((branch) => concat([encodeOp(branch.op), encodeStamp(branch.stamp)])),
  ];
  wellFormed(items.length > 0, 'a branch leads nowhere');
  return concat(
    items.flatMap((item, i) => (i < items.length - 1 ? [Uint8Array.of(MORE), item] : item)),
  );
}

function readStamp(
  reader: WireReader,
  message: Bytes,
  depthLeft: number,
  work = { left: MAX_WORK_BYTES },
): Stamp {
  wellFormed((work.left -= message.length + WORK_PER_STEP) >= 0, 'it has too many steps');
  wellFormed(depthLeft > 0, 'it is nested too deeply');
  const stamp = stampOf(message);
  for (let more = true; more;) {
    const first = reader.byte();
    more = first === MORE;
    const tag = more ? reader.byte() : first;
    if (tag === ATTESTATION) {
      stamp.attestations.push(readAttestation(reader));
    } else {
      const next = takesArgument(tag) ? op(tag, reader.varBytes(MAX_OPERAND_BYTES)) : op(tag);
      wellFormed(!takesArgument(tag) || next.argument.length > 0, 'an operation has no argument');
      stamp.branches.push({
        op: next,
        stamp: readStamp(reader, apply(next, message), depthLeft - 1, work),
      });
    }
  }
  return stamp;
}

function readAttestation(reader: WireReader): Attestation {
  const tag = reader.take(PENDING.length);
  const payload = reader.varBytes(MAX_PAYLOAD_BYTES);
  const fields = new WireReader(payload);
  if (sameBytes(tag, BITCOIN)) {
    const height = fields.varUint();
    fields.end();
    return { kind: 'bitcoin', height };
  }
  if (sameBytes(tag, PENDING)) {
    const uri = String.fromCharCode(...fields.varBytes(MAX_URI_BYTES));
    fields.end();
    wellFormed(/^[\w./:-]*$/.test(uri), 'a calendar address holds a forbidden character');
    return { kind: 'pending', uri };
  }
  return { kind: 'unknown', tag, payload };
}

const encodeOp = ({ tag, argument }: Op): Bytes =>
  concat([Uint8Array.of(tag), takesArgument(tag) ? varBytes(argument) : argument]);

function fieldsOf(attestation: Attestation): { tag: Bytes; payload: Bytes } {
  if (attestation.kind === 'pending')
    return { tag: PENDING, payload: varBytes(utf8(attestation.uri)) };
  if (attestation.kind === 'bitcoin') return { tag: BITCOIN, payload: varUint(attestation.height) };
  return attestation;
}

function encodeAttestation(attestation: Attestation): Bytes {
  const { tag, payload } = fieldsOf(attestation);
  return concat([Uint8Array.of(ATTESTATION), tag, varBytes(payload)]);
}

function compareAttestations(a: Attestation, b: Attestation): number {
  if (a.kind === 'bitcoin' && b.kind === 'bitcoin') return a.height - b.height;
  if (a.kind === 'pending' && b.kind === 'pending') return compareBytes(utf8(a.uri), utf8(b.uri));
  const [first, second] = [fieldsOf(a), fieldsOf(b)];
  return compareBytes(first.tag, second.tag) || compareBytes(first.payload, second.payload);
}
