import { InputError } from "../../base/input-error.js";
import type { CounterStyle, IntervalTiming } from "../../model/interval-timing.js";
import { type Dump, readDumps } from "./dumps.js";

/** An interval for each dump of a stats.txt. `cpu` is a CPU's name or the end of it, or "all" for their sum. */
export function readGem5(path: string, { cpu, counters }: { cpu?: string; counters?: CounterStyle }): IntervalTiming {
  const dumps = readDumps(path);
  const busy = busyCpus(dumps);
  const chosen = chooseCpus(path, dumps, busy, cpu);
  const totalOf = (field: "cycles" | "instructions"): number[] =>
    dumps.map(({ cpus }) => chosen.reduce((total, name) => total + (cpus.get(name)?.[field] ?? 0), 0));
  const bare = dumps.find(({ cpus }) => cpus.size === 0);
  if (bare) throw new InputError(`${path}:${bare.line}: this dump has no numCycles`);

  const [cycles, committed] = [totalOf("cycles"), totalOf("instructions")];
  const hasOwnCount = committed.some((count) => count > 0);
  if (!hasOwnCount && (chosen.length < busy.length || dumps.some(({ simInsts }) => simInsts === undefined)))
    throw new InputError(`${path}: no count of the instructions that ${chosen.join(" or ")} committed`);
  const continues = counters
    ? dumps.map((_, index) => index > 0 && counters === "cumulative")
    : continuations(path, dumps, cycles, committed);

  const gains = (counts: number[], isRunning: (index: number) => boolean): number[] =>
    counts.map((count, index) => {
      const gain = index > 0 && isRunning(index) ? count - counts[index - 1] : count;
      if (gain < 0) throw new InputError(`${path}:${dumps[index].line}: a counter falls here, so it is not cumulative`);
      return gain;
    });
  const spent = gains(cycles, (index) => continues[index]);
  if (hasOwnCount)
    return withoutIdle(
      path,
      spent,
      gains(committed, (index) => continues[index]),
    );

  // simInsts usually counts on through a reset. gem5's own CPI tells where there is one; else it must keep rising.
  const simInsts = dumps.map((dump) => dump.simInsts as number);
  const rises = simInsts.every((count, index) => index === 0 || count > simInsts[index - 1] || spent[index] === 0);
  const countsOn = (index: number): boolean => {
    const cpi = dumps[index].cpus.get(chosen[0])?.cpi;
    return (
      continues[index] ||
      (cpi && chosen.length === 1 ? simInsts[index] - cycles[index] / cpi > simInsts[index - 1] / 2 : rises)
    );
  };
  return withoutIdle(path, spent, gains(simInsts, countsOn));
}

function busyCpus(dumps: readonly Dump[]): string[] {
  const busy = new Set<string>();
  for (const { cpus } of dumps)
    for (const [name, { cycles, instructions }] of cpus) if (cycles > 0 && instructions !== 0) busy.add(name);
  return [...busy];
}

function chooseCpus(path: string, dumps: readonly Dump[], busy: string[], wanted: string | undefined): string[] {
  if (busy.length === 0)
    throw new InputError(`${path}: no CPU has both numCycles and committed instructions in its ${dumps.length} dumps`);
  if (wanted === "all") return busy;
  const named = busy.filter((name) => wanted === undefined || name === wanted || name.endsWith(`.${wanted}`));
  if (named.length === 1) return named;
  const cause = wanted === undefined ? "several CPUs ran" : `"${wanted}" does not name one CPU that ran`;
  throw new InputError(`${path}: ${cause}; give cpu (--cpu) as one of ${busy.join(", ")}, or as all for their sum`);
}

/** For each dump, whether it counts on from the one before. */
function continuations(path: string, dumps: readonly Dump[], cycles: number[], committed: number[]): boolean[] {
  const falls = (index: number): boolean =>
    cycles[index] < cycles[index - 1] || committed[index] < committed[index - 1];
  const never = dumps.map(() => false);
  if (dumps.every(({ since }) => since !== undefined)) {
    const continues = dumps.map(({ since }, index) => index > 0 && since === dumps[index - 1].since);
    // With no reset, a fall or a gain that took no time means the files of separate runs, joined.
    const isInstant = (index: number): boolean =>
      dumps[index].finalTick === dumps[index - 1].finalTick && cycles[index] > cycles[index - 1];
    return continues.some((goesOn, index) => goesOn && (falls(index) || isInstant(index))) ? never : continues;
  }
  if (dumps.some((_, index) => falls(index)) || cycles[0] === cycles.at(-1)) return never;
  const [{ simInsts }] = dumps.slice(-1);
  const last = committed[committed.length - 1];
  if (simInsts !== undefined && last > 0) {
    const isNear = (count: number): boolean => Math.abs(count - simInsts) <= 0.01 * simInsts;
    const sum = committed.reduce((total, count) => total + count);
    if (isNear(sum) !== isNear(last)) return dumps.map((_, index) => index > 0 && isNear(last));
  }
  throw new InputError(
    `${path}:${dumps[1].line}: the cycles rise with every dump, and there is no finalTick to tell whether they were reset; give counters (--counters) as reset or cumulative`,
  );
}

/** A dump with no instructions has no CPI, so its cycles join a neighbour's. */
function withoutIdle(path: string, spent: number[], committed: number[]): IntervalTiming {
  const cycles: number[] = [];
  let waiting = 0;
  committed.forEach((count, index) => {
    waiting += spent[index];
    if (count === 0) return;
    cycles.push(waiting);
    waiting = 0;
  });
  if (cycles.length === 0) throw new InputError(`${path}: no instruction was committed`);
  cycles[cycles.length - 1] += waiting;
  return {
    cycles: Float64Array.from(cycles),
    instructions: Float64Array.from(committed.filter((count) => count > 0)),
    hasLengths: true,
  };
}
