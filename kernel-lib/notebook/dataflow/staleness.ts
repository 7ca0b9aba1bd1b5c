import { type Cell, sourcesOf, upstreamOf, type Wiring } from "./graph.js";

/** The names whose values are no longer those with which a cell ran. */
export function changedInputs({ cell, inputs }: Wiring): string[] {
  const hasChanged = (name: string): boolean => {
    const [seen, now] = [cell.seen.get(name), inputs.get(name)?.binding];
    // An equal object is no use to a cell that changes it, as the new one has not been changed.
    if (!seen || !now || cell.names.changesInPlace.has(name)) return seen !== now;
    return !seen.isAlike(now);
  };
  return [...inputs.keys()].filter(hasChanged);
}

/** For each cell that is out of date, the changed names from which it is computed, directly or not. */
export function staleCells(wirings: readonly Wiring[]): Map<Cell, Set<string>> {
  const stale = new Map<Cell, Set<string>>();
  for (const wiring of wirings) {
    const inherited = sourcesOf(wiring).flatMap((source) => [...(stale.get(source.cell) ?? [])]);
    const causes = new Set([...inherited, ...changedInputs(wiring)]);
    if (causes.size > 0) stale.set(wiring.cell, causes);
  }
  return stale;
}

export interface Plan {
  /** The cells that the targets need, in order. Each must run if its inputs have changed when its turn comes. */
  cells: Cell[];
  /** Those that must run anyway, to make again an object that has been changed in place. */
  forced: Set<Cell>;
}

/** How to bring the cells that `targets` need up to date, so that those can run. */
export function planFor(targets: readonly Cell[], wirings: readonly Wiring[]): Plan {
  const upstream = upstreamOf(targets, wirings);
  const needed = wirings.filter(({ cell }) => upstream.has(cell));
  const mayRun = new Set([...targets, ...staleCells(needed).keys()]);
  const forced = new Set<Cell>();
  // A cell that is made to run can make its readers run, and these may need other objects made again.
  for (let known = 0; known < mayRun.size + forced.size;) {
    known = mayRun.size + forced.size;
    for (const wiring of needed) {
      const sources = sourcesOf(wiring);
      if (forced.has(wiring.cell) || sources.some(({ cell }) => mayRun.has(cell))) mayRun.add(wiring.cell);
      if (!mayRun.has(wiring.cell)) continue;
      for (const { cell, binding } of sources) if (binding.isSpent) forced.add(cell);
    }
  }
  return { cells: needed.map(({ cell }) => cell), forced };
}
