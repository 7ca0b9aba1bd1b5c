// Version 2 of an entry is "PHASELAB" and the version in 4 bytes; the packed chunks of its long arrays, as they were
// made; a directory; and the directory's place in 8 bytes. The directory is the value { key, value }, through Brotli,
// with a table of chunks in the place of each long array. Version 1 is that value alone, with every array in it.
import { newHash } from "../base/hash.js";
import { type ArrayName, MAGIC } from "./value-format.js";

export const FORMAT_VERSION = 2;

export const HEADER: Buffer = Buffer.concat([Buffer.from(MAGIC), Uint8Array.of(FORMAT_VERSION, 0, 0, 0)]);
export const TRAILER_BYTES = 8;

export interface ChunkTable {
  $chunks: ArrayName;
  length: number;
  /** For each chunk: where it starts, how many bytes it has, and its checksum. */
  rows: Float64Array;
}

export const ROW = 3;

/** The first 48 bits of the SHA-256, which a double holds exactly. */
export const chunkChecksum = (packed: Uint8Array): number => newHash().update(packed).digest().readUIntLE(0, 6);
