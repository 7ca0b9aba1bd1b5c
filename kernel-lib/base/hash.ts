import { createHash, type Hash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";

export type { Hash };

/** For data that comes in pieces. */
export const newHash = (): Hash => createHash("sha256");

export const sha256 = (data: string | Uint8Array, encoding: "hex" | "base64" = "hex"): string =>
  newHash().update(data).digest(encoding);

/** As many bytes as are wanted, which depend on nothing but the text. */
export const bytesFrom = (text: string, length: number): Buffer =>
  createHash("shake128", { outputLength: length }).update(text).digest();

const READ_BYTES = 2 ** 18;

/** The SHA-256 of a file of any size. Its bytes also go into `alsoInto`. */
export function hashFile(path: string, alsoInto?: Hash): string {
  const hash = newHash();
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  const descriptor = openSync(path, "r");
  try {
    for (let count = readSync(descriptor, buffer); count > 0; count = readSync(descriptor, buffer)) {
      hash.update(buffer.subarray(0, count));
      alsoInto?.update(buffer.subarray(0, count));
    }
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
}
