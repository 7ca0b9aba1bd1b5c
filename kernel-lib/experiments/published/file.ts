// A published file is "PHASELAB", "PUB" and its version in a byte; and then, through Brotli, a value as the store encodes
// one, with its checksum. Each typed array is laid out as the first byte of every number, the second of every number, and so on.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { draftPath } from "../../base/draft-names.js";
import { InputError } from "../../base/input-error.js";
import type { Numbers } from "../../base/long-array.js";
import { decodeValue, encodeValue, MAGIC, readExtent } from "../../store/value-format.js";

const VERSION = 1;
const SIGNATURE = Buffer.from(`${MAGIC}PUB`);

/** Swaps the rows and columns of an array's bytes. */
function transposed(array: Numbers, rows: number): Numbers {
  const result = array.slice();
  const from = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const to = new Uint8Array(result.buffer);
  const columns = from.length / rows;
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) to[column * rows + row] = from[row * columns + column];
  return result;
}

const inPlanes = (part: unknown): unknown =>
  ArrayBuffer.isView(part) && part.byteLength > (part as Numbers).length
    ? transposed(part as Numbers, (part as Numbers).length)
    : part;

export function writePublished(path: string, value: unknown): void {
  const params = { [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS };
  const packed = brotliCompressSync(encodeValue(value, inPlanes), { params });
  const draft = draftPath(path);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, Buffer.concat([SIGNATURE, Uint8Array.of(VERSION), packed]));
  renameSync(draft, path);
}

export function readPublished<Value>(path: string): Value {
  const file = readFileSync(path);
  const version = file[SIGNATURE.length];
  if (file.subarray(0, SIGNATURE.length).equals(SIGNATURE) && version > VERSION)
    throw new InputError(`${path}: is of version ${version}, and this Phaselab reads version ${VERSION}`);
  try {
    const bytes = brotliDecompressSync(file.subarray(SIGNATURE.length + 1));
    const { value } = decodeValue(bytes, (extent) => {
      const array = readExtent(bytes, extent);
      return array.BYTES_PER_ELEMENT > 1 ? transposed(array, array.BYTES_PER_ELEMENT) : array;
    });
    return value as Value;
  } catch (error) {
    throw new InputError(`${path}: is damaged (${(error as Error).message}); check it out or install Phaselab again`);
  }
}

/** By what it holds, as another version of Brotli may pack the same value differently. */
export const holdsValue = (path: string, value: unknown): boolean =>
  existsSync(path) && encodeValue(readPublished(path)).equals(encodeValue(value));
