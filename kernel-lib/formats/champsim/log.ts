// What ChampSim prints. Heartbeats count from the start of the warm-up, and the closing line from its end.
import { InputError } from "../../base/input-error.js";
import { eachLine, logText } from "../bytes/lines.js";
import { LIMITS, requireWithin } from "../limits.js";
import { quote } from "../quote.js";
import { countsOfCpus } from "../intervals/cpus.js";
import { type Counts, type Notify, type ReadingOptions, type Run, runOf } from "../intervals/runs.js";

interface Beat extends Counts {
  /** Since the last heartbeat, and since the phase began. */
  ipc: number;
  cumulativeIpc: number;
}

interface CpuLog {
  beats: Beat[];
  warmUp?: Counts;
  closing?: Counts;
}

interface RunLog {
  cpus: Map<string, CpuLog>;
  /** Undefined if the log's opening lines were cut away. */
  plansWarmUp?: boolean;
  /** How often a trace ran out, and was read again from its start. */
  restarts?: number;
}

const PROGRESS =
  /(Heartbeat|Warmup (?:complete|finished)|Simulation (?:complete|finished)|Finished) CPU +(\d+) instructions: *(\d+) cycles: *(\d+)(?=\s)/;
const REPORT = /()CPU +(\d+) cumulative IPC: *\S+ instructions: *(\d+) cycles: *(\d+)(?=\s)/;
const START: Counts = { instructions: 0, cycles: 0 };
/** ChampSim prints an IPC to four digits or more. */
const ROUNDING = 0.002;
/** A heartbeat that all but coincides with a phase's start or end makes no interval of its own. */
const SLIVER = 0.001;

export const isChampsimLog = (head: string): boolean =>
  PROGRESS.test(head) || REPORT.test(head) || head.includes("*** ChampSim");

/** An interval for each heartbeat after the warm-up, and one for the rest up to the closing line. */
export function readChampsimLog(path: string, { cpu }: ReadingOptions, notify: Notify): Run[] {
  return runLogsIn(path).map(({ cpus, plansWarmUp, restarts }) => {
    if (restarts) {
      const times = ["once", "twice"][restarts - 1] ?? `${restarts} times`;
      notify(`${path}: the trace ran out and started again ${times}, so its later passes found the caches warm`);
    }
    const intervals = [...cpus].map(
      ([name, log]) => [name, measuredIntervals(path, log, plansWarmUp, notify)] as const,
    );
    return runOf(countsOfCpus(path, new Map(intervals), cpu));
  });
}

function runLogsIn(path: string): RunLog[] {
  const runs: RunLog[] = [{ cpus: new Map() }];
  eachLine(path, (bytes, line) => {
    const text = logText(bytes);
    const planned = /^\s*Warmup Instructions: *(\d+)/.exec(text);
    if (planned) runs.push({ cpus: new Map(), plansWarmUp: Number(planned[1]) > 0 });
    const current = runs[runs.length - 1];
    if (/Reached end of trace/i.test(text)) current.restarts = (current.restarts ?? 0) + 1;
    const [, phase, name, instructions, cycles] = PROGRESS.exec(text) ?? REPORT.exec(text) ?? [];
    if (phase === undefined) {
      if (/Heartbeat CPU/.test(text))
        throw new InputError(`${path}:${line}: this heartbeat is truncated or damaged: ${quote(text.trim())}`);
      return;
    }
    const counts = { instructions: Number(instructions), cycles: Number(cycles) };
    const known = current.cpus.get(name);
    if (known && startsAnew(known, phase, counts)) runs.push({ cpus: new Map() });
    const { cpus } = runs[runs.length - 1];
    const log = cpus.get(name) ?? { beats: [] };
    cpus.set(name, log);
    if (phase.startsWith("Warmup")) log.warmUp = counts;
    else if (phase !== "Heartbeat") log.closing ??= counts;
    // A CPU that has finished runs on, unmeasured, until the others have.
    else if (!log.closing) {
      const [ipc, cumulativeIpc] = [/heartbeat IPC: *(\S+)/, /cumm?ulative IPC: *(\S+)/].map((pattern) =>
        Number(pattern.exec(text)?.[1]),
      );
      requireWithin(path, log.beats.push({ ...counts, ipc, cumulativeIpc }), LIMITS.intervals, "heartbeats");
    }
  });
  const begun = runs.filter(({ cpus }) => cpus.size > 0);
  if (begun.length === 0) throw new InputError(`${path}: ChampSim stopped before its first heartbeat`);
  return begun;
}

function startsAnew({ beats, warmUp, closing }: CpuLog, phase: string, counts: Counts): boolean {
  if (phase === "Heartbeat") return counts.instructions <= (beats.at(-1)?.instructions ?? -1);
  if (phase.startsWith("Warmup")) return closing !== undefined;
  const isOnlyClosing = closing !== undefined && beats.length === 0 && warmUp === undefined;
  return isOnlyClosing && !phase.endsWith("complete") && closing.cycles !== counts.cycles;
}

function measuredIntervals(path: string, log: CpuLog, plansWarmUp: boolean | undefined, notify: Notify): Counts[] {
  const { beats, warmUp, closing } = log;
  if (plansWarmUp && !warmUp && !closing) throw new InputError(`${path}: the log ends before the warm-up does`);
  if (plansWarmUp !== undefined && !closing) notify(`${path}: the log has no closing line, so the run was cut short`);
  const origin = warmUp ?? hiddenWarmUp(beats);
  if (!warmUp && origin !== START && closing) return [closing];
  if (origin.instructions > 0 && beats.length > 0) {
    const how = warmUp ? "" : ", as the cumulative IPC shows";
    notify(`${path}: left out the first ${origin.instructions.toLocaleString("en-US")} instructions as warm-up${how}`);
  }
  const marks: Counts[] = beats.map((beat) => gain(origin, beat)).filter(({ instructions }) => instructions > 0);
  const ends = closing ? [...marks.filter((mark) => mark.instructions < closing.instructions), closing] : marks;
  const least = beats.length > 0 ? (SLIVER * beats[beats.length - 1].instructions) / beats.length : 0;
  const last = ends[ends.length - 1];
  const kept = ends.filter(
    (end) => end === last || Math.min(end.instructions, last.instructions - end.instructions) > least,
  );
  const intervals = kept.map((end, index) => gain(kept[index - 1] ?? START, end));
  if (intervals.some(({ cycles }) => cycles <= 0))
    throw new InputError(`${path}: the cycles do not rise as a run's do`);
  return intervals;
}

const gain = (from: Counts, to: Counts): Counts => ({
  instructions: to.instructions - from.instructions,
  cycles: to.cycles - from.cycles,
});

/** Where only heartbeats were kept, the warm-up's end shows in the cumulative IPC, which starts again there. */
function hiddenWarmUp(beats: readonly Beat[]): Counts {
  const differs = (a: number, b: number): boolean => Math.abs(a / b - 1) > ROUNDING;
  const after = beats.findIndex((beat) => differs(beat.cumulativeIpc, beat.instructions / beat.cycles));
  if (after < 0) return START;
  return after > 0 && !differs(beats[after].cumulativeIpc, beats[after].ipc) ? beats[after - 1] : beats[after];
}
