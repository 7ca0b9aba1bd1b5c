// Each of Scarab's files of statistics is of one core, and starts with the totals so far.
import { InputError } from "../base/input-error.js";
import { textHead } from "./bytes/lines.js";
import { countsOfCpus } from "./intervals/cpus.js";
import { type Notify, type ReadingOptions, type Run, runOf } from "./intervals/runs.js";

const TOTALS = /^[ \t]*Cumulative:\s+Cycles: *(\d+)\s+Instructions: *(\d+)\s+IPC/m;

export const isScarabStatistics = (head: string): boolean => /^[ \t]*Cumulative:\s+Cycles:/m.test(head);

export function readScarab(path: string, { cpu }: ReadingOptions, notify: Notify): Run[] {
  const head = textHead(path);
  const [, cycles, instructions] = TOTALS.exec(head) ?? [];
  if (cycles === undefined)
    throw new InputError(`${path}: is Scarab's statistics, but its Cumulative line is cut short`);
  if (/^[ \t]*Periodic:/m.test(head)) notify(`${path}: took Scarab's Cumulative line, which has any warm-up in it`);
  const core = /^[ \t]*Core (\d+)/m.exec(head)?.[1] ?? "";
  const counts = { cycles: Number(cycles), instructions: Number(instructions) };
  return [runOf(countsOfCpus(path, new Map([[core, [counts]]]), cpu))];
}
