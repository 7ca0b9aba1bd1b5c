import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { hashFile, newHash, sha256 } from "../base/hash.js";
import { InputError } from "../base/input-error.js";
import { readUserFile, withUserFile } from "../base/user-files.js";
import { mayReadCounters } from "../riscv/reads-counters.js";
import { listingOf, stateOf } from "./file-state.js";
import { argumentList, type Program } from "./program.js";
import { regionIdentity, type Visits } from "./regions/region.js";
import { executablePathOf } from "./sysroot.js";
import { asTheyAreNow, type SystemFiles } from "./system-files.js";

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
  /** What its run looks at in its sysroot. Until a run has told, there are none. */
  readonly systemFiles?: SystemFiles;
  /** Where its region lies, if it has one. Its first run tells that too. */
  readonly visits?: Visits;
}

export type FullSnapshot = Snapshot & { readonly files: Files };

/** Of `systemFiles`, only the paths are taken. */
export function takeSnapshot(program: Program, ignored: string, systemFiles?: SystemFiles): FullSnapshot {
  const files = program.trace ? traceFiles(program.path) : folderFiles([...program.read, ...program.write], ignored);
  return withSystemFiles({ program, ignored, files }, systemFiles);
}

/** The snapshot that also covers these paths, as they are now. */
export function withSystemFiles(
  { program, ignored, files }: Omit<FullSnapshot, "fingerprint">,
  paths: SystemFiles | undefined,
): FullSnapshot {
  const systemFiles = program.sysroot === undefined ? paths : asTheyAreNow(program.sysroot, paths ?? []);
  const taken = { program, ignored, files, ...(systemFiles && { systemFiles }) };
  return { ...taken, fingerprint: fingerprintOf(taken, program.trace ? undefined : readUserFile(program.path)) };
}

/** A trace has no executable. */
export function fingerprintOf(
  { program, files: { digest }, systemFiles }: Omit<FullSnapshot, "fingerprint">,
  executable: Uint8Array | undefined,
): string {
  const { stdin, environment, read, write, workingDirectory, floatFlags, trace, laterArgs, startingFiles } = program;
  if (executable === undefined) return sha256(JSON.stringify([digest, trace, ...regionIdentity(program)]));
  const contents = [sha256(executable), sha256(stdin), digest];
  // Nothing is added for a program that has neither, so that the first release's keys still hold.
  const system = systemFiles || laterArgs ? [systemFiles, executablePathOf(program), laterArgs, startingFiles] : [];
  // Earlier releases read the counters as of a block's end, so what they stored of such a program is not found.
  const counters = mayReadCounters(executable) ? ["exact counters"] : [];
  return sha256(
    JSON.stringify([
      contents,
      argumentList(program),
      environment,
      read,
      write,
      workingDirectory,
      floatFlags,
      ...system,
      ...counters,
      ...regionIdentity(program),
      ...(program.cpus === undefined ? [] : [{ cpus: program.cpus }]),
      ...(program.stdinIsFile ? ["its input is a file"] : []),
    ]),
  );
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
