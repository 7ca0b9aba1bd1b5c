import { LongArray, type Numbers } from "../base/long-array.js";
import { type EntryFile, withFile } from "./entry-file.js";
import { chunkChecksum, type ChunkTable, HEADER, ROW, TRAILER_BYTES } from "./entry-format.js";
import { readVersion1 } from "./old-releases.js";
import { chunkLength, decompress, unpackChunk } from "./packing.js";
import { ARRAY_TYPES, decodeValue } from "./value-format.js";

/** An entry whose long arrays are still in its file. Reading one throws if the file has since gone or changed. */
export interface Entry {
  key: string;
  value: unknown;
  /** Differs between any two entries that hold different numbers. */
  checksum: string;
}

/** Throws if the file is missing or damaged. */
export function readEntry(path: string): Entry {
  const { value, checksum } = withFile(path, (file) =>
    file.subarray(0, HEADER.length).equals(HEADER) ? readVersion2(path, file) : readVersion1(path, file),
  );
  return { ...(value as Omit<Entry, "checksum">), checksum };
}

function readVersion2(path: string, file: EntryFile): ReturnType<typeof decodeValue> {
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
  const packedAt = (index: number): Uint8Array => {
    const [start, bytes, checksum] = rows.subarray(index * ROW, (index + 1) * ROW);
    const packed = withFile(path, (file) => file.subarray(start, start + bytes));
    if (chunkChecksum(packed) !== checksum) throw new Error("a chunk fails its checksum");
    return packed;
  };
  const chunkAt = (index: number): Numbers => unpackChunk<Numbers>(packedAt(index), Type, chunkLength(length, index));
  return new LongArray<Numbers>(Type, length, chunkAt, packedAt);
}
