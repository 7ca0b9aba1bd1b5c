import { isValueKey } from "./cell-names.js";
import type { Cell, Graph } from "./graph.js";
import { label } from "./marks.js";

/**
 * A cell reads a name from the last cell above it, while Jupyter's habit is the cell that ran last. Where those differ
 * the order of the cells decides, and that is only inferred, so the user must hear of it.
 */
export class ShadowedNames {
  private readonly lastGivers: Map<string, Cell> = new Map();

  hasRun(cell: Cell): void {
    for (const name of cell.gave.keys()) this.lastGivers.set(name, cell);
  }

  warningsFor(cell: Cell, graph: Graph): string[] {
    const below = graph.all.slice(graph.all.indexOf(cell) + 1);
    return [...graph.wiringOf(cell).inputs].flatMap(([name, source]) => {
      const last = this.lastGivers.get(name);
      if (!source || !last || !below.includes(last) || !isValueKey(name)) return [];
      if (last.gave.get(name)?.isAlike(source.binding) !== false) return [];
      return (
        `${name} is from cell ${label(source.cell)}. Cell ${label(last)} sets it too, but is taken to lie below. ` +
        "If it lies above, choose Run All."
      );
    });
  }
}
