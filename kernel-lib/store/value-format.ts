// A value is "PHASELAB", the number 1, the length of a JSON text, a SHA-256 of the rest, the text, and then the typed
// arrays that the text points to. Numbers are little-endian, and arrays start at multiples of 8 bytes.
import { newHash } from "../base/hash.js";
import type { Numbers, NumbersType } from "../base/long-array.js";

export const MAGIC = "PHASELAB";
const VERSION = 1;
const Header = { version: 8, textBytes: 12, checksum: 16, end: 48 } as const;
const READ_BYTES = 2 ** 20;

export const ARRAY_TYPES = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array, Float64Array };
export type ArrayName = keyof typeof ARRAY_TYPES;

/** A buffer, or a file. */
export interface Bytes {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

/** Where an array's numbers lie. */
export interface Extent {
  Type: NumbersType<Numbers>;
  start: number;
  length: number;
}

interface ArrayReference {
  $array: ArrayName;
  offset: number;
  length: number;
}

const paddingAfter = (bytes: number): number => (8 - (bytes % 8)) % 8;

/** Any JSON value with typed arrays in it. `replace` may put something else in the place of each part. */
export function encodeValue(value: unknown, replace: (part: unknown) => unknown = (part) => part): Buffer {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const json = JSON.stringify(value, (_, given: unknown) => {
    const part = replace(given);
    if (!ArrayBuffer.isView(part)) return part;
    const array = part as Numbers;
    const reference: ArrayReference = { $array: array[Symbol.toStringTag], offset, length: array.length };
    const padding = paddingAfter(array.byteLength);
    arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), new Uint8Array(padding));
    offset += array.byteLength + padding;
    return reference;
  });
  const text = Buffer.from(json + " ".repeat(paddingAfter(Buffer.byteLength(json))));
  const header = Buffer.alloc(Header.end);
  header.write(MAGIC);
  header.writeUInt32LE(VERSION, Header.version);
  header.writeUInt32LE(text.length, Header.textBytes);
  const bytes = Buffer.concat([header, text, ...arrays]);
  bytes.set(checksumOf(bytes), Header.checksum);
  return bytes;
}

/** Throws if the bytes are damaged. `revive` may make something else of each array. */
export function decodeValue(
  bytes: Bytes,
  revive: (extent: Extent, holder: unknown) => unknown = (extent) => readExtent(bytes, extent),
): { value: unknown; checksum: string } {
  const header = bytes.subarray(0, Header.end);
  const checksum = checksumOf(bytes);
  if (header.readUInt32LE(Header.version) !== VERSION || !checksum.equals(header.subarray(Header.checksum)))
    throw new Error("it fails its checksum");
  const textEnd = Header.end + header.readUInt32LE(Header.textBytes);
  const value = JSON.parse(bytes.subarray(Header.end, textEnd).toString(), function (_, part: ArrayReference | null) {
    if (part?.$array === undefined) return part;
    return revive({ Type: ARRAY_TYPES[part.$array], start: textEnd + part.offset, length: part.length }, this);
  });
  return { value, checksum: checksum.toString("base64") };
}

export function readExtent(bytes: Bytes, { Type, start, length }: Extent): Numbers {
  const array = new Type(length);
  new Uint8Array(array.buffer).set(bytes.subarray(start, start + array.byteLength));
  return array;
}

function checksumOf(bytes: Bytes): Buffer {
  const hash = newHash().update(bytes.subarray(0, Header.checksum));
  for (let start = Header.end; start < bytes.length; start += READ_BYTES)
    hash.update(bytes.subarray(start, Math.min(bytes.length, start + READ_BYTES)));
  return hash.digest();
}
