// likwid-perfctr's timeline: a row for each equal stretch of time, in which each metric has a field for each thread.
import { InputError } from "../base/input-error.js";
import { eachLine, logText } from "./bytes/lines.js";
import { countsOfCpus } from "./intervals/cpus.js";
import { type Counts, type Notify, type ReadingOptions, type Run, runOf } from "./intervals/runs.js";
import { LIMITS, requireWithin } from "./limits.js";
import { listed, quote } from "./quote.js";

const HEADER = /^(?=.*\bGID\b).*\bCpu.?Count\b/im;
const THREADS = /^[\s"]*#\s*(HWThreads|Cores)\b/;
/** The group, the counts of metrics and of threads, and the time. */
const LEADING_FIELDS = 4;
const CPI = "cpi";
const TIME_RUN = "runtime unhalted [s]";

export const isLikwidTimeline = (head: string): boolean => HEADER.test(head);

/** likwid spells out what it could not work out. */
const isValue = (field: string): boolean => Number.isFinite(Number(field)) || /^-?(nan|inf)?$/i.test(field);

function metricsIn(header: string, place: string): string[] {
  const names = header.toLowerCase().split(/\s*[,;|\t]\s*/);
  if (!names[0].endsWith("gid"))
    throw new InputError(`${place}: is likwid's timeline, but its columns have been moved; GID must come first`);
  return names.slice(LEADING_FIELDS);
}

/** It gives no counts, so each row weighs as much as the time for which its thread ran. */
export function readLikwid(path: string, { cpu }: ReadingOptions, notify: Notify): Run[] {
  /** The metrics of each group, which take turns. */
  const groups: string[][] = [];
  const threads = new Map<string, Counts[]>();
  let names: string[] = [];
  let rows = 0;
  let timeBefore = 0;
  eachLine(path, (bytes, line) => {
    const text = logText(bytes)
      .replaceAll('"', "")
      .trim()
      .replace(/[,;\s]+$/, "");
    if (THREADS.test(text)) names = text.match(/\d+/g) ?? [];
    if (HEADER.test(text)) groups.push(metricsIn(text, `${path}:${line}`));
    // The program's own output may lie between the rows.
    if (!/^(\d+(\.0+)?[,;|\s]+){3}/.test(text)) return;
    const fields = text.split(/\s*[,;|]\s*|\s+/);
    const [group, metricCount, threadCount, time] = fields.map(Number);
    const metrics = groups[group - 1];
    const isWhole = metrics?.length === metricCount && fields.length === LEADING_FIELDS + metricCount * threadCount;
    if (!isWhole || !Number.isFinite(time) || !fields.every(isValue))
      throw new InputError(`${path}:${line}: this row is truncated, or is not as likwid writes it: ${quote(text)}`);
    const elapsed = time - timeBefore;
    if (!(elapsed > 0))
      throw new InputError(`${path}:${line}: the time does not rise here; give each run a file of its own`);
    timeBefore = time;
    if (!metrics.includes(CPI)) return;
    for (let thread = 0; thread < threadCount; thread++) {
      const valueOf = (metric: string): number =>
        Number(fields[LEADING_FIELDS + metrics.indexOf(metric) * threadCount + thread]);
      const cycles = metrics.includes(TIME_RUN) ? valueOf(TIME_RUN) : elapsed;
      const name = names[thread] ?? String(thread);
      const own = threads.get(name) ?? [];
      threads.set(name, own);
      // A thread that slept has no CPI.
      if (cycles > 0 && valueOf(CPI) > 0) own[rows] = { cycles, instructions: cycles / valueOf(CPI) };
    }
    requireWithin(path, ++rows, LIMITS.intervals, "rows");
  });
  if (rows === 0)
    throw new InputError(
      `${path}: is likwid's timeline, but has no row with a CPI, only ${listed(groups.flat())}; record a group such as CLOCK`,
    );
  notify(`${path}: is likwid's timeline, so each row weighs as much as the time that it ran`);
  return [{ ...runOf(countsOfCpus(path, threads, cpu)), hasLengths: false }];
}
