import { InputError } from "../../base/input-error.js";
import { textHead } from "../bytes/lines.js";
import { isChampsimLog, readChampsimLog } from "../champsim/log.js";
import { requireKind } from "../file-kind.js";
import { readGem5 } from "../gem5/timing.js";
import { isLikwidTimeline, readLikwid } from "../likwid.js";
import { perfLayout } from "../perf/lines.js";
import { readPerf } from "../perf/timing.js";
import { isScarabStatistics, readScarab } from "../scarab.js";
import { isSniperSummary, readSniper } from "../sniper.js";
import { readTable } from "../table/timing.js";
import { MeasureNames } from "./measure-names.js";
import { joinRuns, type Notify, type Reading, type ReadingOptions, type Run } from "./runs.js";

interface Format {
  /** Completes "the file is …". */
  name: string;
  /** Besides `cpu` and `run`. */
  options: readonly (keyof ReadingOptions)[];
  read(path: string, options: ReadingOptions, notify: Notify, arePoints: boolean): Run[];
}

const FORMATS = {
  table: {
    name: "a table",
    options: ["counters", "decimal", "columns", "select", "summaries", "rows"],
    read: readTable,
  },
  gem5: { name: "gem5 statistics", options: ["counters"], read: readGem5 },
  perf: { name: "the output of perf stat", options: ["columns"], read: readPerf },
  champsim: { name: "a log of ChampSim", options: [], read: readChampsimLog },
  sniper: { name: "Sniper's sim.out", options: [], read: readSniper },
  likwid: { name: "likwid's timeline", options: [], read: readLikwid },
  scarab: { name: "Scarab's statistics", options: [], read: readScarab },
} as const satisfies Record<string, Format>;

export type TimingFormat = keyof typeof FORMATS;

function formatOf(path: string, { columns }: ReadingOptions): TimingFormat {
  if (requireKind(path, "table", "gem5") === "gem5") return "gem5";
  const head = textHead(path);
  if (isChampsimLog(head)) return "champsim";
  if (isSniperSummary(head)) return "sniper";
  if (isLikwidTimeline(head)) return "likwid";
  if (isScarabStatistics(head)) return "scarab";
  return perfLayout(head, new MeasureNames(columns)) ? "perf" : "table";
}

/** The runs in any file of timing, or the one that `run` asks for. `arePoints`: each row may be a simulation point. */
export function readRuns(
  path: string,
  options: Reading,
  notify: Notify,
  arePoints: boolean = false,
): { format: TimingFormat; runs: Run[] } {
  const format = formatOf(path, options);
  const { name, options: taken, read }: Format = FORMATS[format];
  const unused = FORMATS.table.options.find((option) => options[option] !== undefined && !taken.includes(option));
  if (unused) throw new InputError(`${path}: is ${name}, to which ${unused} (--${unused}) does not apply`);
  const runs = read(path, options, notify, arePoints);
  const { run } = options;
  if (run === undefined) return { format, runs };
  if (run !== "all" && run > runs.length)
    throw new InputError(`${path}: run (--run) is ${run}, but the file has only ${runs.length}`);
  return { format, runs: [run === "all" ? joinRuns(runs) : runs[run - 1]] };
}
