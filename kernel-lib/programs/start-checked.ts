// A result is stored under its program's fingerprint, so whatever computes one starts the program here.
import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { InputError } from "../base/input-error.js";
import { readUserFile, withUserFile } from "../base/user-files.js";
import { isWithin } from "../riscv/linux/files/folders.js";
import type { ProcessOptions } from "../riscv/process.js";
import { type Files, fingerprintOf, type FullSnapshot, type Snapshot, takeSnapshot } from "./fingerprint.js";
import type { Program } from "./program.js";
import { DEFAULT_WARMING } from "./regions/region.js";
import { RegionSource } from "./regions/region-source.js";
import { type Running, startProcess } from "./start.js";
import { SysrootWitness, type SystemFiles } from "./system-files.js";
import { Witness } from "./witness.js";

export interface Exploring extends Running {
  /** What it has looked at in its sysroot so far; undefined if it has none. */
  systemFiles(): SystemFiles | undefined;
}

/**
 * Starts the very program of a snapshot, or its region. If the executable, the input or a file that it looks at is another, this
 * throws: at once, as the program gets there, or at the latest when it is closed.
 */
export function startChecked(snapshot: Snapshot, overrides: Partial<ProcessOptions> = {}): Running {
  const { program, visits } = snapshot;
  if (program.region === undefined) return start(snapshot, overrides, false);
  if (!visits) throw new InputError(`${program.name}: its region is not that of this run; record it again`);
  return new RegionSource(start(snapshot, overrides, false), visits, program.regionWarming ?? DEFAULT_WARMING);
}

/** The same, but it is the whole run, and may look at system files that the snapshot does not have yet. */
export function startExploring(snapshot: Snapshot, overrides: Partial<ProcessOptions>): Exploring {
  return start(snapshot, overrides, true);
}

function start(snapshot: Snapshot, overrides: Partial<ProcessOptions>, explores: boolean): Exploring {
  const { program, ignored, files, systemFiles = [] } = withFiles(snapshot);
  // These bytes are both hashed and run, so nothing can come between the two.
  const executable = checkedExecutable({ ...snapshot, files });
  const refuse = (path: string): never => {
    throw changed(program, path);
  };
  const witnessOf = (states: Files["states"]): Witness => new Witness(states, ignored, refuse);

  if (program.trace) {
    const path = withUserFile(program.path, () => realpathSync(program.path));
    const witness = witnessOf(new Map([[path, files.digest]]));
    witness.reach(path, false);
    return confirmedAtClose(startProcess({ ...program, path }, overrides), witness);
  }

  // Writable folders are copied as it starts, and what becomes of them afterwards does not matter.
  const copied = [...files.states.keys()].filter(
    (path) => !path.endsWith(sep) && program.write.some((folder) => isWithin(folder, path)),
  );
  const [copying, reading] = [witnessOf(files.states), witnessOf(files.states)];
  const checkCopied = (): void => copied.forEach((path) => copying.reach(path, true));
  checkCopied();
  const onReach = (path: string, opens: boolean): void => reading.reach(path, opens);
  const system =
    program.sysroot === undefined ? undefined : new SysrootWitness(program.sysroot, systemFiles, explores, refuse);
  const onSysrootReach = system?.reach.bind(system);
  const running = startProcess(program, { ...overrides, onReach, onSysrootReach }, executable);
  try {
    checkCopied();
  } catch (error) {
    running.close();
    throw error;
  }
  return confirmedAtClose(running, reading, system);
}

/** The executable's bytes, if they and the program's input are still the snapshot's. A trace has none. */
export function checkedExecutable(snapshot: Snapshot): Buffer | undefined {
  const { program, fingerprint } = snapshot;
  const executable = program.trace ? undefined : readUserFile(program.path);
  if (fingerprintOf(withFiles(snapshot), executable) !== fingerprint) throw changed(program);
  return executable;
}

/** Where a snapshot has no files they are taken as they are now, and its fingerprint tells whether they are the same. */
const withFiles = (snapshot: Snapshot): FullSnapshot => ({
  ...snapshot,
  files: snapshot.files ?? takeSnapshot(snapshot.program, snapshot.ignored).files,
});

function confirmedAtClose(running: Running, witness: Witness, system?: SysrootWitness): Exploring {
  const close = running.close.bind(running);
  running.close = () => {
    close();
    witness.confirm();
    system?.confirm();
  };
  return Object.assign(running, { systemFiles: () => system?.seen });
}

function changed({ name }: Program, path?: string): InputError {
  const what = path === undefined ? "the program or its files have" : `${path} has`;
  return new InputError(
    `${name}: ${what} changed since it was loaded, so nothing is kept of this run; record it again`,
  );
}
