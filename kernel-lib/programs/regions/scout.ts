import { InputError } from "../../base/input-error.js";
import type { ProcessOptions } from "../../riscv/process.js";
import type { Program } from "../program.js";
import type { Running } from "../start.js";
import { CallVisits } from "./call-visits.js";
import { MarkedVisits } from "./marked-visits.js";
import { NamedFunction } from "./named-function.js";
import { lengthOf, parseRegion, type Range, type Visits } from "./region.js";

/** Each takes 16 bytes in every job. */
const MOST_VISITS = 1_000_000;

/** Takes a program through its first run, and finds its region on the way. */
export interface Scout {
  /** To start the program with. */
  options?: Partial<ProcessOptions>;
  /** Runs about this many instructions, and says whether the run goes on. */
  advance(running: Running, instructions: number): boolean;
  finish(running: Running, warn: (message: string) => void): Finding;
}

export interface Finding {
  /** Of the region, or of the whole run if there is none. */
  instructions: number;
  visits?: Visits;
}

const skipping: Scout["advance"] = (running, instructions) => running.skip(instructions) > 0;

export function scoutFor(program: Program): Scout {
  if (program.region === undefined) return { advance: skipping, finish: ({ instructions }) => ({ instructions }) };
  const region = parseRegion(program.region);
  if (region.kind === "range") return rangeScout(program, region);
  return region.kind === "markers" ? markerScout(program) : functionScout(program, region.name);
}

function rangeScout(program: Program, { start, end }: Range): Scout {
  return {
    advance: (running, instructions) => skipping(running, Math.min(instructions, end - running.instructions)),
    finish(running, warn) {
      const { instructions } = running;
      const ending = `it ends after ${instructions.toLocaleString("en-US")} instructions`;
      if (instructions <= start) throw neverEntered(program, running, ending);
      if (instructions < end && end < Number.MAX_SAFE_INTEGER) warn(`${ending}, before the end of its region`);
      return found(program, [start, instructions]);
    },
  };
}

function markerScout(program: Program): Scout {
  const marked = new MarkedVisits();
  return {
    options: { onMarker: (marker, at) => marked.see(marker, at) },
    advance: skipping,
    finish(running) {
      const bounds = marked.boundsUpTo(running.instructions);
      if (bounds.length > 0) return found(program, bounds);
      throw neverEntered(program, running, "it runs no m5_work_begin, m5_reset_stats or m5_dump_reset_stats");
    },
  };
}

function functionScout(program: Program, name: string): Scout {
  const sought = new NamedFunction(program, name);
  const calls = new CallVisits(sought);
  return {
    advance(running, instructions) {
      for (const end = running.instructions + instructions; running.instructions < end;) {
        const batch = running.read(Infinity);
        if (batch === null) return false;
        sought.lookIn(running.images);
        calls.consume(batch);
      }
      requireFewVisits(program, calls.bounds);
      return true;
    },
    finish(running) {
      calls.endRun();
      if (calls.bounds.length > 0) return found(program, calls.bounds);
      throw neverEntered(program, running, sought.whyNotEntered());
    },
  };
}

/** Visits that touch are joined. */
function found(program: Program, bounds: readonly number[]): Finding {
  const joined: number[] = [];
  for (const bound of bounds) {
    if (joined.at(-1) === bound) joined.pop();
    else joined.push(bound);
  }
  requireFewVisits(program, joined);
  const visits = Float64Array.from(joined);
  return { instructions: lengthOf(visits), visits };
}

function requireFewVisits({ name, region }: Program, bounds: readonly number[]): void {
  if (bounds.length <= 2 * MOST_VISITS) return;
  throw new InputError(
    `${name}: enters the region ${region} more than a million times; take a function that calls it, or ask for cycles by function`,
  );
}

function neverEntered({ name, region }: Program, { exitCode }: Running, reason: string): InputError {
  const failure = exitCode ? ` (it exited with code ${exitCode})` : "";
  return new InputError(`${name}: never enters the region ${region}${failure}: ${reason}`);
}
