// What thinning asks of a method, and what it does to a paper's headline.
import { InputError } from "../../base/input-error.js";
import { isPublished } from "../../programs/published.js";
import type { Run } from "../record.js";
import { partPath, plannedPaper, readPart } from "./folder.js";
import type { ThinningRow } from "./makers.js";
import { publishedMachine } from "./recordings.js";
import { type Thinning, thinningOn, UNTHINNED } from "./thinning.js";

/**
 * The options that a method needs on this run. For a full recording they are the defaults.
 *
 * @example sample(run, smarts({ grid: thinningOf(run).grid }))
 */
export function thinningOf({ program, machine }: Run): Thinning {
  const name = isPublished(program) ? publishedMachine(machine) : undefined;
  return name === undefined ? { ...UNTHINNED } : thinningOn(name);
}

/**
 * Each published program's share of a paper's headline, as its full recording gave it with and without the options of
 * thinning. They are at the notebook's default parameters, with seed 1.
 *
 * @example showTable(thinningEffect("pgss"));
 */
export function thinningEffect(paper: string): (ThinningRow & { program: string })[] {
  return plannedPaper(paper).programs.flatMap((program) => {
    const rows = readPart<ThinningRow[]>(`thinning/${paper}`, program);
    if (!rows) throw new InputError(`${partPath(`thinning/${paper}`, program)}: is missing`);
    return rows.map((row) => ({ program, ...row }));
  });
}
