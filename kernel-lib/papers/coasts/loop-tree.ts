import { readOptions } from "../../base/options.js";
import type { Loop } from "../../model/loops.js";
import { programAddressNamer } from "../../programs/address-names.js";
import { isPublished } from "../../programs/published.js";
import { checkedExecutable } from "../../programs/start-checked.js";
import { hex } from "../../riscv/program-error.js";
import { chooseLevel, LEVEL_OPTIONS, type LevelOptions } from "../../samplers/coasts/level.js";
import { profileOf } from "../../experiments/profiles.js";
import { readPart } from "../../experiments/published/folder.js";
import type { LoopsPart } from "../../experiments/published/recordings.js";
import { imagesOf, type Run, wholeRunOf } from "../../experiments/record.js";

export interface LoopRow extends Pick<Loop, "kind" | "address" | "instructions" | "iterations"> {
  /** From the symbols of the executable or a library, such as "main+0x5c"; without them, the address. */
  name: string;
  /** 0 for an outermost loop. */
  depth: number;
  /** Its share of the program's instructions. */
  coverage: number;
  /** How often the whole loop ran. */
  executions: number;
  /** Whether COASTS, with the same options, cuts at its iterations. */
  chosen: boolean;
}

export type OutlineRow = Pick<LoopRow, "kind" | "coverage" | "executions" | "iterations"> & {
  loop: string;
  "mean iteration": number;
};

export function loopNamer(run: Run): (address: number) => string {
  if (isPublished(run.program)) {
    const { names } = readPart("loops", run.program.name) as LoopsPart;
    return (address) => names[address];
  }
  const executable = checkedExecutable(wholeRunOf(run).snapshot);
  return executable ? programAddressNamer(run.program, executable, imagesOf(run)) : hex;
}

/**
 * A program's loops and recursion as rows for a table, each followed by those inside it.
 *
 * @example showTable(loopTree(run, { minCoverage: 0.05 }))
 */
export function loopTree(run: Run, options: LevelOptions = {}): LoopRow[] {
  const settings = readOptions("loopTree", LEVEL_OPTIONS, options);
  const profile = profileOf(run, "loops");
  const level = chooseLevel(profile, settings);
  const nameOf = loopNamer(run);
  const rowsOf = (loops: readonly Loop[], depth: number): LoopRow[] =>
    loops.flatMap((loop) => {
      const { kind, address, instructions, iterations, starts, inner } = loop;
      if (instructions < settings.minCoverage * profile.instructions) return [];
      const coverage = instructions / profile.instructions;
      const row = {
        name: nameOf(address),
        kind,
        address,
        depth,
        coverage,
        instructions,
        executions: starts.length,
        iterations,
      };
      return [{ ...row, chosen: level.includes(loop) }, ...rowsOf(inner, depth + 1)];
    });
  return rowsOf(profile.outermost, 0);
}

/**
 * `loopTree` as it reads best in a table: names are indented by their depth, and ✂ marks where COASTS cuts. With `toCut`,
 * the loops inside those are left out.
 *
 * @example showTable(loopOutline(run, { toCut: true }), { format: { coverage: ".1%" } })
 */
export function loopOutline(run: Run, options: LevelOptions & { toCut?: boolean } = {}): OutlineRow[] {
  const { toCut = false, ...level } = options;
  let cutDepth = Infinity;
  return loopTree(run, level).flatMap(
    ({ name, kind, depth, coverage, executions, iterations, instructions, chosen }) => {
      if (depth > cutDepth) return [];
      cutDepth = chosen && toCut ? depth : Infinity;
      const loop = `${"·\u00a0".repeat(depth)}${name}${chosen ? "\u00a0✂" : ""}`;
      return { loop, kind, coverage, executions, iterations, "mean iteration": instructions / iterations };
    },
  );
}
