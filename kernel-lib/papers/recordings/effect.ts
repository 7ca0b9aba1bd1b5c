// What thinning asks of a method, and what it does to a paper's headline.
import { logAverage, mean } from "simple-statistics";
import { InputError } from "../../base/input-error.js";
import { isPublished } from "../../programs/published.js";
import type { Run } from "../../experiments/record.js";
import { requireRun } from "../../experiments/require-run.js";
import { partPath, plannedPaper, readPart } from "../../experiments/published/folder.js";
import type { ThinningRow } from "./makers.js";
import { publishedMachine } from "../../experiments/published/recordings.js";
import { type Thinning, thinningOn, UNTHINNED } from "../../experiments/published/thinning.js";

/**
 * The options that a method needs on this run. For a full recording they are the defaults.
 *
 * @example sample(run, smarts({ grid: thinningOf(run).grid }))
 */
export function thinningOf(run: Run): Thinning {
  requireRun("thinningOf", run);
  const { program, machine } = run;
  const name = isPublished(program) ? publishedMachine(machine) : undefined;
  return name === undefined ? { ...UNTHINNED } : thinningOn(name);
}

/** A figure as a mean over the published programs. Errors and intervals are in percent. */
export interface ThinningEffect {
  figure: string;
  machine: string;
  full: number;
  thinned: number;
  /** The program whose own figure moves most, and that figure. */
  "moves most": string;
  from: number;
  to: number;
}

/** The figures that their notebooks average geometrically. */
const GEOMETRIC = ["saving over SMARTS", "COASTS's speedup", "multi-level speedup", "COASTS's error"];

type MeasuredRow = Record<"full" | "thinned", number> & Record<"program" | "machine" | "figure", string>;

function measuredRows(paper: string): MeasuredRow[] {
  return plannedPaper(paper).programs.flatMap((program) => {
    const rows = readPart<ThinningRow[]>(`thinning/${paper}`, program);
    if (!rows) throw new InputError(`${partPath(`thinning/${paper}`, program)}: is missing`);
    return rows.flatMap(({ full, thinned, ...row }) =>
      full === null || thinned === null ? [] : { program, full, thinned, ...row },
    );
  });
}

function effectOn(rows: readonly MeasuredRow[]): ThinningEffect {
  const [{ figure, machine }] = rows;
  const isShare = /error|interval/.test(figure);
  const unit = isShare ? 100 : 1;
  const average = GEOMETRIC.includes(figure) ? logAverage : mean;
  const moveOf = ({ full, thinned }: MeasuredRow): number => Math.abs(thinned - full) / (isShare ? 1 : full);
  const most = rows.reduce((one, other) => (moveOf(other) > moveOf(one) ? other : one));
  return {
    figure: isShare ? `${figure} (%)` : figure,
    machine,
    full: unit * average(rows.map(({ full }) => full)),
    thinned: unit * average(rows.map(({ thinned }) => thinned)),
    "moves most": most.program,
    from: unit * most.full,
    to: unit * most.thinned,
  };
}

/**
 * The headline of PGSS, COASTS, AR or BBDA, as the full recordings gave it with and without the options of thinning. It
 * is at the notebook's default parameters, with seed 1.
 *
 * @example showTable(thinningEffect("pgss"));
 */
export function thinningEffect(paper: string): ThinningEffect[] {
  const groups = new Map<string, MeasuredRow[]>();
  for (const row of measuredRows(paper)) {
    const key = `${row.machine} ${row.figure}`;
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return [...groups.values()].map(effectOn);
}
