import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { InputError } from "../../base/input-error.js";
import { asWriteFailure } from "../../base/user-files.js";

/** Writes pieces as they come, through gzip if the name ends in .gz. */
export async function writePieces(path: string, pieces: Iterable<string | Uint8Array>): Promise<void> {
  const [, packing] = /\.(xz|bz2|zst)$/.exec(path) ?? [];
  if (packing) throw new InputError(`${path}: Phaselab reads ${packing} but writes only plain or .gz files`);
  try {
    if (path.endsWith(".gz")) await pipeline(pieces, createGzip({ level: 1 }), createWriteStream(path));
    else await pipeline(pieces, createWriteStream(path));
  } catch (error) {
    throw asWriteFailure(path, error);
  }
}
