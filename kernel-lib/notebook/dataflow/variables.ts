import type { Binding } from "./binding.js";
import { isValueKey } from "./cell-names.js";
import type { Source } from "./graph.js";

/** The one object through which all cells' code reaches other cells' variables. */
export class Variables {
  readonly values: Record<string, unknown> = Object.create(null);
  private loaded: Map<string, Binding> = new Map();

  /** Holds these from now on, and nothing else. */
  load(visible: Map<string, Source>): void {
    for (const name of Object.keys(this.values)) Reflect.deleteProperty(this.values, name);
    this.loaded = new Map();
    for (const [name, { binding }] of visible) {
      if (!isValueKey(name)) continue;
      this.loaded.set(name, binding);
      this.values[name] = binding.value;
    }
  }

  /** The loaded names that have since been given other values. */
  assigned(): string[] {
    return [...this.loaded].flatMap(([name, { value }]) => (Object.is(this.values[name], value) ? [] : [name]));
  }

  /** Keeps what a timer or a promise has assigned since the last cell ended. */
  keepAssigned(): void {
    for (const [name, binding] of this.loaded) binding.value = this.values[name];
  }
}

/** The types of the visible names, as one declaration file. Where two clash, the first counts, so values lead. */
export function declarationsOf(visible: Map<string, Source>): string {
  const valuesFirst = [...visible].sort(([one], [other]) => Number(isValueKey(other)) - Number(isValueKey(one)));
  return [...new Set(valuesFirst.map(([, { binding }]) => binding.declaration))].join("");
}
