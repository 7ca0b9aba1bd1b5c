// How each dump follows from the one before it.
import { InputError } from "../../base/input-error.js";
import type { CounterStyle } from "../../model/interval-timing.js";
import type { Dump } from "./dumps.js";

export type Step = "counts on" | "reset" | "new run";

/** A dump, with the chosen CPUs' counts as it gives them. `committed` is 0 if they have no count of their own. */
export interface Tally extends Dump {
  cycles: number;
  committed: number;
}

/** Runs that are stopped at the same count of instructions overshoot it by a few. */
const OVERSHOOT = 0.001;

const instructionsOf = ({ committed, simInsts }: Tally): number => committed || (simInsts ?? 0);
const isAsLong = (a: Tally, b: Tally): boolean =>
  Math.abs(instructionsOf(a) - instructionsOf(b)) <= OVERSHOOT * instructionsOf(a);
const falls = (before: Tally, after: Tally): boolean =>
  after.cycles < before.cycles || after.committed < before.committed;
/** Many more cycles for no more instructions. */
const stalls = (before: Tally, after: Tally): boolean =>
  isAsLong(before, after) && after.cycles > (1 + 10 * OVERSHOOT) * before.cycles;

/** Counts that start again at each dump would not rise so many times in a row. */
const TELLING_RISES = 5;

/** Up to gem5 24.0, simInsts went on through a reset, and since then it does not. Whether a rise shows which it is. */
export const riseTells = (dumps: readonly Dump[]): boolean => dumps[0].isOld || dumps.length > TELLING_RISES;

export function stepsOf(path: string, dumps: readonly Tally[], counters: CounterStyle | undefined): Step[] {
  const hasTicks = dumps.every(({ since }) => since !== undefined);
  const found = hasTicks ? stepsByTicks(dumps) : counters ? undefined : stepsByCounts(path, dumps);
  return dumps.map(({ source }, index) => {
    if (index === 0 || source !== dumps[index - 1].source) return "new run";
    if (counters === "cumulative") return "counts on";
    const step = found?.[index] ?? "reset";
    // Two dumps since the same tick, of which the second does not hold the first, are of two runs.
    return counters === "reset" && step === "counts on" ? "new run" : step;
  });
}

function stepsByTicks(dumps: readonly Tally[]): Step[] {
  const steps = dumps.map((dump, index): Step => {
    const before = dumps[index - 1];
    if (index === 0 || dump.source !== before.source) return "new run";
    if (dump.since === before.since) {
      const tookNoTime = dump.finalTick === before.finalTick && dump.cycles > before.cycles;
      return falls(before, dump) || tookNoTime ? "new run" : "counts on";
    }
    const gap = (dump.since as number) - (before.finalTick as number);
    return gap < 0 || (gap > 0 && restartsSimInsts(before, dump)) ? "new run" : "reset";
  });
  // Separate runs from one tick look like one that counts on wherever the next happens to be longer.
  const onward = [...steps.keys()].filter((index) => steps[index] === "counts on");
  const restarts = steps.some(
    (step, index) =>
      step === "new run" && dumps[index].since === dumps[index - 1]?.since && dumps[index].source === undefined,
  );
  const areSeparate =
    onward.every((index) => stalls(dumps[index - 1], dumps[index])) || (restarts && !repeatOnePlan(dumps, steps));
  return areSeparate ? steps.map((step) => (step === "counts on" ? "new run" : step)) : steps;
}

/** Where simInsts goes on through a reset, it does not from one run to the next. */
const restartsSimInsts = (before: Tally, after: Tally): boolean =>
  after.simInsts !== undefined && after.simInsts - (before.simInsts ?? 0) < after.committed / 2;

/** Whether every run dumps as often as the first, after as many instructions. */
function repeatOnePlan(dumps: readonly Tally[], steps: readonly Step[]): boolean {
  const period = steps.indexOf("new run", 1);
  return (
    dumps.length % period === 0 &&
    dumps.every((dump, index) => steps[index] === steps[index % period] && isAsLong(dump, dumps[index % period]))
  );
}

function stepsByCounts(path: string, dumps: readonly Tally[]): Step[] {
  const onward = [...dumps.keys()].filter((index) => index > 0 && dumps[index].source === dumps[index - 1].source);
  const all = (step: Step): Step[] => dumps.map(() => step);
  if (
    onward.some((index) => falls(dumps[index - 1], dumps[index])) ||
    onward.every((index) => dumps[index].cycles === dumps[index - 1].cycles) ||
    onward.every((index) => stalls(dumps[index - 1], dumps[index]))
  )
    return all("reset");
  const { simInsts, committed: last, source } = dumps[dumps.length - 1];
  if (simInsts !== undefined && last > 0) {
    const isNear = (count: number): boolean => Math.abs(count - simInsts) <= 0.01 * simInsts;
    const sum = dumps.reduce((total, dump) => total + (dump.source === source ? dump.committed : 0), 0);
    if (isNear(sum) && !isNear(last)) return all("reset");
    if (isNear(last) && !isNear(sum) && riseTells(dumps)) return all("counts on");
  }
  throw new InputError(
    `${path}:${dumps[onward[0]].line}: the cycles rise with every dump, and there is no finalTick to tell whether they were reset; give counters (--counters) as reset or cumulative`,
  );
}
