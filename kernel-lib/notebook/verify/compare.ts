import { isSameFigure } from "../../base/same-figure.js";
import { cellPlace, type Notebook } from "../format/notebook.js";
import { type Fact, provenanceOf } from "../provenance.js";
import { type Result, resultsOf } from "./results.js";

export interface Comparison {
  /** How many tables, charts, sentences and claims tables were compared, and how many values they hold. */
  outputs: number;
  values: number;
  differences: string[];
  /** The wall-clock figures, which were not compared. */
  skipped: string[];
}

const mostShownPerOutput = 3;

/** Compares, exactly, the stored outputs of a notebook with those of the same cells run again. */
export function compareOutputs(stored: Notebook, rerun: Notebook, file: string): Comparison {
  const comparison: Comparison = { outputs: 0, values: 0, differences: [], skipped: [] };
  for (const [index, cell] of stored.cells.entries()) {
    const [before, after] = [cell, rerun.cells[index]].map(resultsOf);
    const [kindsBefore, kindsAfter] = [before, after].map((all) => all.map(({ kind }) => kind).join(", ") || "nothing");
    const place = cellPlace(file, stored, index);
    if (kindsBefore !== kindsAfter) {
      comparison.differences.push(`${place}: stored ${kindsBefore}; now ${kindsAfter}`);
      continue;
    }
    for (const [position, result] of before.entries()) {
      const { kind, values, wallClock } = result;
      const where = `${place}, output ${position + 1} (${kind})`;
      if (wallClock === true) {
        comparison.skipped.push(where);
        continue;
      }
      if (wallClock.length > 0) comparison.skipped.push(`${where}: ${wallClock.join(", ")}`);
      comparison.outputs++;
      comparison.values += values.size;
      comparison.differences.push(...differences(result, after[position]).map((text) => `${where}: ${text}`));
    }
  }
  return comparison;
}

function differences({ values: before }: Result, { values: after }: Result): string[] {
  const places = [...new Set([...before.keys(), ...after.keys()])].filter(
    (at) => !isSameFigure(before.get(at), after.get(at)),
  );
  const shown = places
    .slice(0, mostShownPerOutput)
    .map((place) => `${place}: stored ${before.get(place) ?? "nothing"}, now ${after.get(place) ?? "nothing"}`);
  return places.length > shown.length ? [...shown, `and ${places.length - shown.length} more`] : shown;
}

/** What the stored run used and the new one did not, which may explain a difference. */
export function changedInputs(stored: Notebook, rerun: Notebook): string[] {
  const describe = ({ kind, name, value }: Fact): string => `${kind.toLowerCase()} ${name} ${value}`;
  const now = new Set(provenanceOf(rerun).map(describe));
  return provenanceOf(stored)
    .map(describe)
    .filter((fact) => !now.has(fact));
}
