import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { reportProgress } from "../../base/blocking-progress.js";
import { draftPath } from "../../base/draft-names.js";
import { InputError } from "../../base/input-error.js";
import { writingUserFile } from "../../base/user-files.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import type { Program } from "../../programs/program.js";
import { startExploring } from "../../programs/start-checked.js";
import { withProcess } from "../../programs/start.js";
import { link, type Linked } from "../../riscv/snapshot/link.js";
import { StretchTaker } from "../../riscv/snapshot/stretch-taker.js";
import type { Bounds } from "../../riscv/snapshot/stretch.js";

export type Written = Omit<Linked, "pieces">;

/** A tenth of a second or so. */
const LONGEST_SKIP = 20_000_000;

export function requireExecutable({ name, trace }: Program): void {
  if (trace) throw new InputError(`${name}: a trace has no registers or memory, so no snapshot can be taken of it`);
}

/** Writes a snapshot of each stretch, in one run of the program. */
export function writeSnapshots(
  snapshot: Snapshot,
  stretches: readonly (Bounds & { path: string })[],
  { touch, m5ops }: { touch: number; m5ops: boolean },
): Written[] {
  const { name } = snapshot.program;
  const written: Written[] = [];
  const taker = new StretchTaker(name, stretches, touch, (stretch, index) => {
    const { pieces, ...counts } = link(stretch, name, m5ops);
    writeExecutable(stretches[index].path, pieces);
    written[index] = counts;
  });
  const total = stretches.reduce((latest, { end }) => Math.max(latest, end), 0);
  const options = { observer: taker, stdout: taker.sinkOf(1), stderr: taker.sinkOf(2) };
  withProcess(startExploring(snapshot, options), (process) => {
    while (taker.tracedFrom < Infinity) {
      reportProgress("Taking snapshots", Math.min(process.instructions, total), total);
      const ahead = taker.tracedFrom - process.instructions;
      const goesOn = ahead > 0 ? process.skip(Math.min(ahead, LONGEST_SKIP)) > 0 : process.read(Infinity) !== null;
      if (!goesOn) throw new Error(`${name} ended before its snapshots did`);
    }
  });
  return written;
}

function writeExecutable(path: string, pieces: readonly Buffer[]): void {
  const draft = draftPath(path);
  writingUserFile(path, () => {
    const file = openSync(draft, "wx", 0o777);
    try {
      for (const piece of pieces) writeFileSync(file, piece);
      renameSync(draft, path);
    } finally {
      closeSync(file);
      rmSync(draft, { force: true });
    }
  });
}
