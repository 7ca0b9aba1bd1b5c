import { sumSimple } from "simple-statistics";
import { InputError } from "../../base/input-error.js";
import { eachLine, logText, textHead } from "../bytes/lines.js";
import { LIMITS, requireWithin } from "../limits.js";
import { listed, quote } from "../quote.js";
import { countsOfCpus } from "../intervals/cpus.js";
import { eventParts, MeasureNames, noteDifferentModes } from "../intervals/measure-names.js";
import { type Counts, type Notify, type ReadingOptions, type Run, runOf } from "../intervals/runs.js";
import { type LineReader, perfLayout, type Reading } from "./lines.js";

type CountName = keyof Counts;

const COUNT_NAMES: readonly CountName[] = ["instructions", "cycles"];

/** An interval for each time that `perf stat -I` printed, or without -I one for the whole run. */
export function readPerf(path: string, { cpu, columns }: ReadingOptions, notify: Notify): Run[] {
  const names = new MeasureNames(columns);
  const { readings, events } = readingsIn(path, names);
  const [instructions, cycles] = COUNT_NAMES.map((measure) => {
    const event = names.choose(path, measure, events, "events");
    if (event !== undefined) return event;
    throw new InputError(
      `${path}: perf counted no ${measure}, only ${listed(events) || "nothing"}; record with -e instructions,cycles, or give columns (--columns) as ${measure}=EVENT`,
    );
  });
  noteDifferentModes(path, instructions, cycles, notify);
  const chosen = readings.filter(({ event }) => event === instructions || event === cycles);
  for (const event of [instructions, cycles]) {
    if (chosen.every((reading) => reading.event !== event || reading.count === "not supported"))
      throw new InputError(`${path}: ${quote(event)} is <not supported> where perf ran, as in most virtual machines`);
  }
  const least = chosen.reduce(
    (low, { count, percentCounted }) => (typeof count === "number" && percentCounted < low ? percentCounted : low),
    100,
  );
  if (least < 99) notify(`${path}: some counts are perf's estimates, from as little as ${least}% of the time`);

  // With --summary, totals follow the intervals.
  const timed = chosen.filter(({ time }) => time !== undefined);
  return splitRuns(timed.length > 0 ? timed : chosen).map((run) => {
    const { cpus, times } = intervalsOf(path, cpu === "all" ? unscaled(run) : run, instructions, notify);
    const counted = countsOfCpus(path, cpus, cpu);
    if (counted.length < times)
      notify(`${path}: left out ${times - counted.length} of ${times} intervals, in which an event was not counted`);
    return runOf(counted);
  });
}

/** The readings of instructions and cycles, and the names of all events. */
function readingsIn(path: string, names: MeasureNames): { readings: Reading[]; events: string[] } {
  const read = perfLayout(textHead(path), names) as LineReader;
  const readings: Reading[] = [];
  const isWanted = new Map<string, boolean>();
  eachLine(path, (bytes, line) => {
    const text = logText(bytes);
    const found = read(text);
    if (found === undefined) {
      const [, event] = /^[\s"]*\d+\.\d{9}\D.*?(?<![\w-])([a-z][\w:.-]{4,})/i.exec(text) ?? [];
      if (event && ["instructions", "cycles"].includes(names.of(event) ?? ""))
        throw new InputError(
          `${path}:${line}: the count of ${quote(event)} is not as perf writes it: ${quote(text.trim())}`,
        );
      return;
    }
    const reading = byKindOfCore(found);
    if (!isWanted.has(reading.event)) isWanted.set(reading.event, names.of(reading.event) !== undefined);
    if (isWanted.get(reading.event)) requireWithin(path, readings.push(reading), 2 * LIMITS.intervals, "counts");
  });
  return { readings, events: [...isWanted.keys()] };
}

/** A processor with two kinds of core counts each event on both, as `cpu_core/cycles/` and `cpu_atom/cycles/`. */
function byKindOfCore(reading: Reading): Reading {
  if (!/^(cpu_|armv|apple_)/.test(reading.event)) return reading;
  const { unit, event, modifiers } = eventParts(reading.event);
  if (unit === "") return reading;
  return {
    ...reading,
    cpu: [reading.cpu, unit].filter(Boolean).join("."),
    event: event + (modifiers && `:${modifiers}`),
  };
}

/**
 * perf scales the count of each kind of core up to the whole time, as if the program had run only there. Before they are
 * added, each gets back its share of the time.
 */
function unscaled(readings: readonly Reading[]): Reading[] {
  const keyOf = ({ time, cpu, event }: Reading): string =>
    [time, cpu.replace(/(^|\.)(cpu_|armv|apple_)[^.]*$/, ""), event].join();
  const kinds = new Map<string, Map<string, number>>();
  for (const reading of readings.filter(({ count }) => typeof count === "number"))
    kinds.set(
      keyOf(reading),
      (kinds.get(keyOf(reading)) ?? new Map<string, number>()).set(reading.cpu, reading.percentCounted),
    );
  return readings.map((reading) => {
    const percents = [...(kinds.get(keyOf(reading))?.values() ?? [])];
    // Counts that were each taken all the time were not scaled.
    if (typeof reading.count !== "number" || percents.length < 2 || percents.every((percent) => percent === 100))
      return reading;
    return { ...reading, count: Math.round((reading.count * reading.percentCounted) / sumSimple(percents)) };
  });
}

/** A run starts where the time goes back or, among totals, where an event comes again after both have. */
function splitRuns(readings: readonly Reading[]): Reading[][] {
  const runs: Reading[][] = [[]];
  for (const reading of readings) {
    const run = runs[runs.length - 1];
    const { time, cpu, event } = reading;
    const isNew =
      time === undefined
        ? new Set(run.filter((other) => other.cpu === cpu).map((other) => other.event === event)).size === 2
        : time < (run.at(-1)?.time ?? 0);
    if (isNew) runs.push([reading]);
    else run.push(reading);
  }
  return runs;
}

function intervalsOf(
  path: string,
  readings: readonly Reading[],
  instructionsEvent: string,
  notify: Notify,
): { cpus: Map<string, Counts[]>; times: number } {
  const partial = new Map<string, Partial<Counts>[]>();
  let place = -1;
  readings.forEach(({ time, cpu, event, count }, index) => {
    if (index === 0 || time !== readings[index - 1].time) place++;
    if (typeof count !== "number") return;
    const intervals = partial.get(cpu) ?? [];
    partial.set(cpu, intervals);
    const [counts, name] = [
      (intervals[place] ??= {}),
      event === instructionsEvent ? "instructions" : "cycles",
    ] as const;
    if (counts[name] === undefined) counts[name] = count;
    else notify(`${path}: ${quote(event)} is counted more than once in an interval, and the first count is used`);
  });
  const whole = ({ instructions = 0, cycles = 0 }: Partial<Counts>): Counts =>
    instructions > 0 && cycles > 0 ? { instructions, cycles } : { instructions: 0, cycles: 0 };
  return { cpus: new Map([...partial].map(([cpu, intervals]) => [cpu, intervals.map(whole)])), times: place + 1 };
}
