import { lstatSync, readdirSync, readlinkSync } from "node:fs";
import { join, sep } from "node:path";
import { type Hash, hashFile, newHash, sha256 } from "../base/hash.js";
import { InputError } from "../base/input-error.js";
import { readUserFile, withUserFile } from "../base/user-files.js";
import { argumentList, type Program } from "./program.js";

/** What was in a program's folders, or in its trace, at one moment. */
export interface Files {
  /** A hash of all of it. */
  readonly digest: string;
  /** `stateOf` each path, and `listingOf` each folder under its path and a separator. */
  readonly states: ReadonlyMap<string, string>;
}

/** A program as it was when the key of a result was made from it. Plain data, so that it can go to a worker. */
export interface Snapshot {
  readonly program: Program;
  /** Covers everything that the program can see, every file that it may open included. */
  readonly fingerprint: string;
  /** The store, which is left out. Or one inside a folder would change the key with every result that it took in. */
  readonly ignored: string;
  /** Without these, all the folders must still be as they were; with them, only what the program looks at. */
  readonly files?: Files;
}

export function takeSnapshot(program: Program, ignored: string): Required<Snapshot> {
  const files = program.trace ? traceFiles(program.path) : folderFiles([...program.read, ...program.write], ignored);
  const executable = program.trace ? undefined : readUserFile(program.path);
  return { program, fingerprint: fingerprintOf(program, executable, files), ignored, files };
}

/** A trace has no executable. */
export function fingerprintOf(program: Program, executable: Uint8Array | undefined, { digest }: Files): string {
  const { stdin, environment, read, write, workingDirectory, floatFlags, trace } = program;
  if (executable === undefined) return sha256(JSON.stringify([digest, trace]));
  const contents = [sha256(executable), sha256(stdin), digest];
  return sha256(
    JSON.stringify([contents, argumentList(program), environment, read, write, workingDirectory, floatFlags]),
  );
}

/** All that a program can learn of a path, but for what a folder holds. A file's bytes also go into `hash`. */
export function stateOf(path: string, hash?: Hash): string {
  const status = lstatSync(path);
  const target = status.isSymbolicLink() ? readlinkSync(path) : null;
  hash?.update(JSON.stringify([path, status.isFile() ? status.size : target]));
  if (status.isFile()) return hashFile(path, hash);
  return status.isDirectory() ? "folder" : `link to ${target}`;
}

export function listingOf(folder: string, ignored: string): string {
  const entries = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => join(folder, name) !== ignored)
    .map((entry) => JSON.stringify([entry.name, entry.isDirectory(), entry.isSymbolicLink()]));
  return sha256(entries.sort().join());
}

function traceFiles(path: string): Files {
  return { digest: withUserFile(path, () => hashFile(path)), states: new Map() };
}

function folderFiles(folders: readonly string[], ignored: string): Files {
  const hash = newHash();
  const states = new Map<string, string>();
  const visit = (path: string): void => {
    if (path === ignored) return;
    try {
      const state = stateOf(path, hash);
      states.set(path, state);
      if (state !== "folder") return;
      states.set(path + sep, listingOf(path, ignored));
      for (const name of readdirSync(path).sort()) visit(join(path, name));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `${path}: cannot be read (${(error as NodeJS.ErrnoException).code}), and it is in a folder given to the program`,
      );
    }
  };
  folders.forEach(visit);
  return { digest: hash.digest("hex"), states };
}
