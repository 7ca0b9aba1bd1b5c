// Version 1 of an entry is one value, with every array in it.
import { CHUNK, LongArray } from "../base/long-array.js";
import { type EntryFile, withFile } from "./entry-file.js";
import { chunkLength } from "./packing.js";
import { decodeValue, type Extent, readExtent } from "./value-format.js";

/** A longer array is left in the file. */
const LONGEST_READ_AT_ONCE = 2 * CHUNK;

export function readVersion1(path: string, file: EntryFile): ReturnType<typeof decodeValue> {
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
