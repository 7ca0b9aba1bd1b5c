import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { Bytes } from "./value-format.js";

export interface EntryFile extends Bytes {
  /** Changes with any write. */
  stamp: string;
}

/** No file stays open, since a notebook may hold thousands of runs. */
export function withFile<Result>(path: string, use: (file: EntryFile) => Result): Result {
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
