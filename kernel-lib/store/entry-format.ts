// An entry is "PHASELAB", a format version, the length of a JSON text, a SHA-256 of the rest, the text, and then the
// typed arrays that the text points to. Numbers are little-endian, and arrays start at multiples of 8 bytes.
import { createHash } from "node:crypto";

export const FORMAT_VERSION = 1;

const MAGIC = "PHASELAB";
const Header = { version: 8, textBytes: 12, checksum: 16, end: 48 } as const;
const ARRAY_TYPES = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array, Float64Array };

type TypedArray = InstanceType<(typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES]>;

interface ArrayReference {
  $array: keyof typeof ARRAY_TYPES;
  offset: number;
  length: number;
}

const paddingAfter = (bytes: number): number => (8 - (bytes % 8)) % 8;

/** The pieces of the file for any JSON value with typed arrays in it. */
export function encodeEntry(value: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const json = JSON.stringify(value, (_, part: unknown) => {
    if (!ArrayBuffer.isView(part)) return part;
    const array = part as TypedArray;
    const reference: ArrayReference = { $array: array[Symbol.toStringTag], offset, length: array.length };
    const padding = paddingAfter(array.byteLength);
    arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), new Uint8Array(padding));
    offset += array.byteLength + padding;
    return reference;
  });
  const text = Buffer.from(json + " ".repeat(paddingAfter(Buffer.byteLength(json))));
  const header = Buffer.alloc(Header.end);
  header.write(MAGIC);
  header.writeUInt32LE(FORMAT_VERSION, Header.version);
  header.writeUInt32LE(text.length, Header.textBytes);
  header.set(checksum([header.subarray(0, Header.checksum), text, ...arrays]), Header.checksum);
  return [header, text, ...arrays];
}

/** Undefined if the file is damaged or of another version. */
export function decodeEntry(file: Buffer): unknown {
  if (file.length < Header.end || file.readUInt32LE(Header.version) !== FORMAT_VERSION) return undefined;
  const expected = checksum([file.subarray(0, Header.checksum), file.subarray(Header.end)]);
  if (!expected.equals(file.subarray(Header.checksum, Header.end))) return undefined;
  const textEnd = Header.end + file.readUInt32LE(Header.textBytes);
  return JSON.parse(file.toString("utf8", Header.end, textEnd), (_, part: ArrayReference | null) => {
    if (part?.$array === undefined) return part;
    const Type = ARRAY_TYPES[part.$array];
    const start = file.byteOffset + textEnd + part.offset;
    return new Type(file.buffer.slice(start, start + part.length * Type.BYTES_PER_ELEMENT) as ArrayBuffer);
  });
}

function checksum(pieces: readonly Uint8Array[]): Buffer {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest();
}
