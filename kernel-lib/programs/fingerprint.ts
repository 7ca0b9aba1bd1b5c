import { createHash, type Hash } from "node:crypto";
import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Machine } from "../timing/machine-type.js";
import { InputError } from "../base/input-error.js";
import { readUserFile, withUserFile } from "../base/user-files.js";
import { argumentList, type Program } from "./program.js";
import { storeFolder } from "../store/store.js";

/** Raise this with any change to a simulated number: it is part of every key, so old results are no longer found. */
export const SIMULATOR_VERSION = 1;

export const sha256 = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("hex");

/** Covers everything that a program can see, every file that it may open included. */
export function programFingerprint(program: Program): string {
  const { path, stdin, environment, read, write, workingDirectory, floatFlags } = program;
  const files = createHash("sha256");
  if (program.trace) {
    withUserFile(path, () => hashFile(files, path));
    return sha256(JSON.stringify([files.digest("hex"), program.trace]));
  }
  for (const folder of [...read, ...write]) hashTree(files, folder);
  const contents = [sha256(readUserFile(path)), sha256(stdin), files.digest("hex")];
  return sha256(
    JSON.stringify([contents, argumentList(program), environment, read, write, workingDirectory, floatFlags]),
  );
}

/** The name is left out: it changes no result. */
export function machineFingerprint(machine: Machine): string {
  return sha256(JSON.stringify({ ...machine, name: undefined }));
}

function hashTree(hash: Hash, path: string): void {
  // Or a store inside the folder would change the key with every result that it took in.
  if (path === storeFolder()) return;
  try {
    const status = lstatSync(path);
    hash.update(
      JSON.stringify([path, status.isFile() ? status.size : status.isSymbolicLink() ? readlinkSync(path) : null]),
    );
    if (status.isDirectory()) for (const name of readdirSync(path).sort()) hashTree(hash, join(path, name));
    if (status.isFile()) hashFile(hash, path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${path}: cannot be read (${(error as NodeJS.ErrnoException).code}), and it is in a folder given to the program`,
    );
  }
}

const chunk = Buffer.allocUnsafe(2 ** 18);

function hashFile(hash: Hash, path: string): void {
  const descriptor = openSync(path, "r");
  try {
    for (let count = readSync(descriptor, chunk); count > 0; count = readSync(descriptor, chunk))
      hash.update(chunk.subarray(0, count));
  } finally {
    closeSync(descriptor);
  }
}
