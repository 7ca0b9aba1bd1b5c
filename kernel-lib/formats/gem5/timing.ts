import { InputError } from "../../base/input-error.js";
import { chooseCpus } from "../intervals/cpus.js";
import type { Notify, ReadingOptions, Run } from "../intervals/runs.js";
import { type Dump, readDumps } from "./dumps.js";
import { riseTells, type Step, stepsOf, type Tally } from "./steps.js";

/** An interval for each dump of a stats.txt. */
export function readGem5(path: string, { cpu, counters }: ReadingOptions, notify: Notify, arePoints: boolean): Run[] {
  if (counters === "cumulative-cycles")
    throw new InputError(
      `${path}: gem5 never resets the instructions alone, so counters (--counters) is reset or cumulative`,
    );
  const dumps = readDumps(path);
  if (dumps.length > 0 && dumps.every(({ cpis }) => cpis?.size) && counters !== "cumulative")
    return fromRatios(path, dumps, cpu, notify);
  const busy = busyCpus(dumps);
  if (busy.length === 0)
    throw new InputError(`${path}: no CPU has both numCycles and committed instructions in its ${dumps.length} dumps`);
  const chosen = chooseCpus(path, busy, cpu);
  const bare = dumps.find(({ cpus }) => cpus.size === 0);
  if (bare) throw new InputError(`${path}:${bare.line}: this dump has no numCycles`);

  const tallies = dumps.map((dump): Tally => {
    const totalOf = (field: "cycles" | "instructions"): number =>
      chosen.reduce((total, name) => total + (dump.cpus.get(name)?.[field] ?? 0), 0);
    return { ...dump, cycles: totalOf("cycles"), committed: totalOf("instructions") };
  });
  const hasOwnCount = tallies.some(({ committed }) => committed > 0);
  if (!hasOwnCount && (chosen.length < busy.length || dumps.some(({ simInsts }) => simInsts === undefined)))
    throw new InputError(`${path}: no count of the instructions that ${chosen.join(" or ")} committed`);
  const steps = stepsOf(path, tallies, counters === "cumulative-instructions" ? "reset" : counters);
  if (arePoints && counters === undefined && steps.includes("counts on")) {
    notify(
      `${path}: took each dump to count on from the last; if they are of separate runs, give counters (--counters) as reset`,
    );
  }
  const runs = stretchesOf(steps.map((step) => step === "new run")).map(([start, end]) =>
    gainsOf(
      path,
      tallies.slice(start, end),
      steps.slice(start, end),
      hasOwnCount ? undefined : { cpus: chosen, counters, notify },
    ),
  );
  const ran = runs.filter(({ cycles }) => cycles.length > 0);
  if (ran.length === 0) throw new InputError(`${path}: no instruction was committed`);
  return ran;
}

function stretchesOf(isStart: readonly boolean[]): [start: number, end: number][] {
  const starts = [...isStart.keys()].filter((index) => isStart[index]);
  return starts.map((start, index) => [start, starts[index + 1] ?? isStart.length]);
}

/** CPUs that have no count of their own instructions, so that simInsts has to serve. */
interface Uncounted extends Pick<ReadingOptions, "counters"> {
  cpus: readonly string[];
  notify: Notify;
}

function gainsOf(path: string, dumps: Tally[], steps: Step[], uncounted: Uncounted | undefined): Run {
  const continues = (index: number): boolean => steps[index] === "counts on";
  const gains = (field: "cycles" | "committed" | "simInsts", isRunning: (index: number) => boolean): number[] =>
    dumps.map((dump, index) => {
      const gain = (dump[field] as number) - (index > 0 && isRunning(index) ? (dumps[index - 1][field] as number) : 0);
      if (gain < 0) throw new InputError(`${path}:${dump.line}: a counter falls here, so it is not cumulative`);
      return gain;
    });
  const spent = gains("cycles", continues);
  if (!uncounted) return withoutIdle(dumps[0].source, spent, gains("committed", continues));

  // simInsts may count on through a reset. gem5's own CPI tells where there is one.
  const simInsts = dumps.map((dump) => dump.simInsts as number);
  const rises = simInsts.every((count, index) => index === 0 || count > simInsts[index - 1] || spent[index] === 0);
  const countsOn = (index: number): boolean => {
    const { cpus, cycles } = dumps[index];
    const cpi = uncounted.cpus.length === 1 && cpus.get(uncounted.cpus[0])?.cpi;
    return (
      continues(index) ||
      (cpi ? simInsts[index] - cycles / cpi > simInsts[index - 1] / 2 : rises && isRunningTotal(path, dumps, uncounted))
    );
  };
  return withoutIdle(dumps[0].source, spent, gains("simInsts", countsOn));
}

/** Of a simInsts that rises through every reset. */
function isRunningTotal(path: string, dumps: readonly Tally[], { counters, notify }: Uncounted): boolean {
  if (counters === "cumulative-instructions" || riseTells(dumps)) return true;
  const remedy = "counters (--counters) as cumulative-instructions";
  if (counters === undefined) {
    throw new InputError(
      `${path}: simInsts rises with every dump, which may be by chance; give counters (--counters) as reset for gem5 24.1 or later, or as cumulative-instructions for an earlier one`,
    );
  }
  notify(`${path}: took simInsts to be reset too, as it is from gem5 24.1 on; for an earlier one, give ${remedy}`);
  return false;
}

function busyCpus(dumps: readonly Dump[]): string[] {
  const busy = new Set<string>();
  for (const { cpus } of dumps)
    for (const [name, { cycles, instructions }] of cpus) if (cycles > 0 && instructions !== 0) busy.add(name);
  return [...busy];
}

/** For a file from which grep has kept only `cpi` or `ipc`. */
function fromRatios(path: string, dumps: readonly Dump[], wanted: string | undefined, notify: Notify): Run[] {
  const busy = [...new Set(dumps.flatMap(({ cpis = [] }) => [...new Map(cpis).keys()]))];
  const [cpu, other] = chooseCpus(path, busy, wanted);
  if (other !== undefined)
    throw new InputError(`${path}: has only ratios, which cannot be added; name one cpu (--cpu)`);
  const own = dumps.filter(({ cpis }) => cpis?.has(cpu));
  const stretches = stretchesOf(own.map(({ source }, index) => index === 0 || source !== own[index - 1].source));
  if (stretches.length < own.length)
    notify(`${path}: has no numCycles, so its dumps are taken to be equally long, with a reset after each`);
  return stretches.map(([start, end]) => ({
    name: own[start].source,
    cycles: Float64Array.from(own.slice(start, end), ({ cpis }) => cpis?.get(cpu) as number),
    instructions: new Float64Array(end - start).fill(1),
    hasLengths: false,
  }));
}

/** A dump with no instructions has no CPI, so its cycles join a neighbour's. */
function withoutIdle(name: string | undefined, spent: number[], committed: number[]): Run {
  const cycles: number[] = [];
  let waiting = 0;
  committed.forEach((count, index) => {
    waiting += spent[index];
    if (count === 0) return;
    cycles.push(waiting);
    waiting = 0;
  });
  if (cycles.length > 0) cycles[cycles.length - 1] += waiting;
  return {
    name,
    cycles: Float64Array.from(cycles),
    instructions: Float64Array.from(committed.filter((count) => count > 0)),
    hasLengths: true,
    emptyAtEnd: committed.length - 1 - committed.findLastIndex((count) => count > 0),
  };
}
