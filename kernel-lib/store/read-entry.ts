import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { CHUNK, LongArray, type Numbers } from "../base/long-array.js";
import { chunkChecksum, type ChunkTable, HEADER, ROW, TRAILER_BYTES } from "./entry-format.js";
import { chunkLength, decompress, unpackChunk } from "./packing.js";
import { ARRAY_TYPES, type Bytes, decodeValue, type Extent, readExtent } from "./value-format.js";

/** An entry whose long arrays are still in its file. Reading one throws if the file has since gone or changed. */
export interface Entry {
  key: string;
  value: unknown;
  /** Differs between any two entries that hold different numbers. */
  checksum: string;
}

interface File extends Bytes {
  /** Changes with any write. */
  stamp: string;
}

/** In version 1, a longer array is left in the file. */
const LONGEST_READ_AT_ONCE = 2 * CHUNK;

/** Throws if the file is missing or damaged. */
export function readEntry(path: string): Entry {
  const { value, checksum } = withFile(path, (file) =>
    file.subarray(0, HEADER.length).equals(HEADER) ? readVersion2(path, file) : readVersion1(path, file),
  );
  return { ...(value as Omit<Entry, "checksum">), checksum };
}

function readVersion2(path: string, file: File): ReturnType<typeof decodeValue> {
  const end = file.length - TRAILER_BYTES;
  const start = Number(file.subarray(end, file.length).readBigUInt64LE());
  const { value, checksum } = decodeValue(decompress(file.subarray(start, end)));
  const revive = (part: unknown): unknown => {
    if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) return part;
    if ("$chunks" in part) return packedArray(path, part as ChunkTable);
    for (const [name, inner] of Object.entries(part)) (part as Record<string, unknown>)[name] = revive(inner);
    return part;
  };
  return { value: revive(value), checksum };
}

function packedArray(path: string, { $chunks, length, rows }: ChunkTable): LongArray {
  const Type = ARRAY_TYPES[$chunks];
  return new LongArray<Numbers>(Type, length, (index) => {
    const [start, bytes, checksum] = rows.subarray(index * ROW, (index + 1) * ROW);
    const packed = withFile(path, (file) => file.subarray(start, start + bytes));
    if (chunkChecksum(packed) !== checksum) throw new Error("a chunk fails its checksum");
    return unpackChunk<Numbers>(packed, Type, chunkLength(length, index));
  });
}

function readVersion1(path: string, file: File): ReturnType<typeof decodeValue> {
  return decodeValue(file, (extent, holder) =>
    extent.length > LONGEST_READ_AT_ONCE && !Array.isArray(holder)
      ? plainArray(path, extent, file.stamp)
      : readExtent(file, extent),
  );
}

/** Its one checksum is of the whole file, so it holds only while the file is the one that was checked. */
function plainArray(path: string, { Type, start, length }: Extent, stamp: string): LongArray {
  return new LongArray(Type, length, (index) =>
    withFile(path, (file) => {
      if (file.stamp !== stamp) throw new Error("it has changed");
      const offset = index * CHUNK * Type.BYTES_PER_ELEMENT;
      return readExtent(file, { Type, start: start + offset, length: chunkLength(length, index) });
    }),
  );
}

/** No file stays open, since a notebook may hold thousands of runs. */
function withFile<Result>(path: string, use: (file: File) => Result): Result {
  const descriptor = openSync(path, "r");
  try {
    const { size, ino, ctimeMs } = fstatSync(descriptor);
    const subarray = (start: number, end: number): Buffer => {
      if (!(start >= 0 && start <= end && end <= size)) throw new Error("it is cut short");
      const bytes = Buffer.allocUnsafe(end - start);
      if (readSync(descriptor, bytes, 0, bytes.length, start) < bytes.length) throw new Error("it is cut short");
      return bytes;
    };
    return use({ length: size, stamp: `${ino} ${size} ${ctimeMs}`, subarray });
  } finally {
    closeSync(descriptor);
  }
}
