import { codeHash, type Stamp } from "../format/stamp.js";
import { type Cell, type Graph, sourcesOf, type Wiring } from "./graph.js";
import { haveChanged } from "./marks.js";
import type { Publish, Screen } from "./screen.js";
import { staleCells } from "./staleness.js";

/** The cells whose outputs are in the notebook. */
export class Screens extends WeakMap<Cell, Screen> {
  /** Redraws, marks or unmarks every output that needs it. */
  refresh(graph: Graph, publish: Publish): void {
    const wirings = graph.wire();
    const stale = staleCells(wirings);
    for (const wiring of wirings) {
      const causes = stale.get(wiring.cell);
      this.get(wiring.cell)?.refresh(publish, stampOf(wiring), causes && haveChanged(causes));
    }
  }
}

function stampOf(wiring: Wiring): Stamp {
  const from = new Set(sourcesOf(wiring).map(({ cell }) => codeHash(cell.code)));
  return { code: codeHash(wiring.cell.code), from: [...from] };
}
