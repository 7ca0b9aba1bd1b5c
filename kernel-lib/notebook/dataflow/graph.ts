import type { Binding } from "./binding.js";
import { type CellNames, cellNames } from "./cell-names.js";

/** A cell as it last ran to its end. */
export interface Cell {
  readonly id: string;
  /** The number that the notebook shows beside it. */
  count: number;
  code: string;
  names: CellNames;
  /** What it read, or could have read through other cells' functions. */
  seen: Map<string, Binding>;
  /** What it declared, assigned or changed. */
  gave: Map<string, Binding>;
}

/** Where a name comes from. */
export interface Source {
  cell: Cell;
  binding: Binding;
}

export interface Wiring {
  cell: Cell;
  /** For each name that the cell needs, the last cell above it that gives it. Globals have none. */
  inputs: Map<string, Source | undefined>;
  /** The names that functions within its reach read when they are called. */
  latent: Set<string>;
}

/**
 * The cells, in the order that a fresh run would take. Jupyter does not tell that order, so it is the one in which they
 * first ran, corrected where a cell turns out to lie elsewhere.
 */
export class Graph {
  private cells: Cell[] = [];

  get all(): readonly Cell[] {
    return this.cells;
  }

  /** A cell that is not yet known goes to the end, as an empty one. */
  cell(id: string): Cell {
    const known = this.cells.find((cell) => cell.id === id);
    if (known) return known;
    const cell = { id, count: 0, code: "", names: cellNames(""), seen: new Map(), gave: new Map() };
    this.cells.push(cell);
    return cell;
  }

  remove(ids: readonly string[]): void {
    this.cells = this.cells.filter(({ id }) => !ids.includes(id));
  }

  /** Puts cells that are known to be neighbours, as Run All shows, in this order where the first of them was. */
  arrange(ids: readonly string[]): void {
    const neighbours = [...new Set(ids)].map((id) => this.cell(id));
    const start = this.cells.findIndex((cell) => neighbours.includes(cell));
    this.remove(ids);
    this.cells.splice(start, 0, ...neighbours);
  }

  /**
   * A name that no cell above `cell` gives must come from one that was inserted there later. This moves such cells up,
   * with all that they need. One that is itself computed from `cell` stays, and the name stays unknown.
   */
  raiseSuppliers(cell: Cell, names: Iterable<string>): void {
    for (const name of names) {
      const index = this.cells.indexOf(cell);
      const suppliers = this.cells.filter((other) => other !== cell && other.gave.has(name));
      if (suppliers.length === 0 || this.cells.indexOf(suppliers[0]) < index) continue;
      const needed = upstreamOf(suppliers.slice(-1), this.wire());
      if (needed.has(cell)) continue;
      const below = this.cells.splice(index);
      this.cells.push(...below.filter((one) => needed.has(one)), ...below.filter((one) => !needed.has(one)));
    }
  }

  /** For when a declaration has been moved to a new cell. */
  raiseLostSuppliers(): void {
    for (const cell of [...this.cells]) this.raiseSuppliers(cell, cell.seen.keys());
  }

  wiringOf(cell: Cell): Wiring {
    return this.wire()[this.cells.indexOf(cell)];
  }

  /** Every name that a cell can see, or with none given, a new cell at the end. */
  visibleTo(cell?: Cell): Map<string, Source> {
    const above = cell ? this.cells.slice(0, this.cells.indexOf(cell)) : this.cells;
    return new Map(above.flatMap((one) => [...one.gave].map(([name, binding]) => [name, { cell: one, binding }])));
  }

  /** In the cells' order. */
  wire(): Wiring[] {
    const wirings = new Map<Cell, Wiring>();
    const visible = new Map<string, Source>();
    const givenAgain = new Set<string>();
    for (const cell of this.cells) {
      const inputs: Wiring["inputs"] = new Map([...cell.names.reads].map((name) => [name, visible.get(name)]));
      const latent = new Set(cell.names.readsLater);
      for (const source of inputs.values()) {
        for (const name of (source && wirings.get(source.cell)?.latent) ?? []) {
          latent.add(name);
          // Otherwise the function sees what its own cell saw, and a change reaches us through that cell.
          if (givenAgain.has(name) || visible.get(name)?.binding.isSpent) inputs.set(name, visible.get(name));
        }
      }
      wirings.set(cell, { cell, inputs, latent });
      for (const [name, binding] of cell.gave) {
        if (visible.has(name)) givenAgain.add(name);
        visible.set(name, { cell, binding });
      }
    }
    return [...wirings.values()];
  }
}

export function sourcesOf({ inputs }: Wiring): Source[] {
  return [...inputs.values()].filter((source) => source !== undefined);
}

/** These cells, and all that they are computed from. */
export function upstreamOf(cells: Iterable<Cell>, wirings: readonly Wiring[]): Set<Cell> {
  const upstream = new Set(cells);
  for (const wiring of wirings.toReversed()) {
    if (upstream.has(wiring.cell)) for (const source of sourcesOf(wiring)) upstream.add(source.cell);
  }
  return upstream;
}
