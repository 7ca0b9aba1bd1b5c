import type { Output } from "../../display/output.js";
import { takeProvenance } from "../../display/provenance.js";
import { finishCell, showLastValue } from "../tslab/cell-display.js";
import type { CellRunner, Failure } from "../tslab/cell-runner.js";
import { sendToCell } from "../tslab/kernel.js";
import { Binding } from "./binding.js";
import { isValueKey, moduleKey, nameOf } from "./cell-names.js";
import { declarationsByName } from "./declarations.js";
import type { Cell, Graph, Source } from "./graph.js";
import { note } from "./marks.js";
import { declarationsOf, type Variables } from "./variables.js";

export interface Workbench {
  graph: Graph;
  runner: CellRunner;
  variables: Variables;
}

export interface CellRun {
  failure?: Failure;
  provenance?: Output;
}

/** A cell's name in a stack. */
export const fileOf = ({ count }: Cell): string => `In[${count}]`;

/** Runs a cell with the values of its own place. If it fails, it keeps those of its last run, and gains only imports. */
export async function runCell(cell: Cell, { graph, runner, variables }: Workbench): Promise<CellRun> {
  const visible = graph.visibleTo(cell);
  const { inputs, latent } = graph.wiringOf(cell);
  const { names } = cell;
  for (const name of names.changesInPlace) {
    const source = visible.get(name);
    // A library's `reverse` or `fill` is a function like any other.
    if (!source || source.cell.names.imports.has(name)) names.changesInPlace.delete(name);
    else source.binding.spend();
  }

  variables.load(visible);
  takeProvenance();
  const toRun = { code: cell.code, file: fileOf(cell), declarations: declarationsOf(visible) };
  const outcome = await runner.run({ ...toRun, variables: variables.values });
  const failure = outcome.failure ?? (await showValue(outcome.lastValue, cell));
  const gave = new Map<string, Binding>();
  for (const [name, declaration] of declarationsByName(outcome.declarations)) {
    gave.set(name, new Binding(isValueKey(name) ? variables.values[name] : declaration, declaration));
  }

  // A function that assigned to one of these may have a copy of its own, which only running its cell again resets.
  const assignedByCalls = variables.assigned().filter((name) => !gave.has(name) && !names.assigns.has(name));
  for (const name of assignedByCalls) {
    visible.get(name)?.binding.spend();
    names.changesInPlace.add(name);
  }
  if (failure) {
    const newImports = [...completedImports(cell, gave)].filter(([name]) => !visible.has(name));
    cell.gave = new Map([...newImports, ...cell.gave]);
    variables.load(visible);
    return { failure };
  }

  for (const [name, { binding }] of only([...names.assigns, ...names.changesInPlace], visible)) {
    gave.set(name, new Binding(variables.values[name], binding.declaration));
  }
  const moduleName = runner.moduleName(cell.code);
  if (moduleName) gave.set(moduleKey(`./${moduleName}`), new Binding(Symbol(moduleName), ""));
  cell.seen = new Map(only([...inputs.keys(), ...latent], visible).map(([name, { binding }]) => [name, binding]));
  cell.gave = gave;
  variables.load(new Map([...visible, ...[...gave].map(([name, binding]) => [name, { cell, binding }] as const)]));
  return { provenance: takeProvenance() };
}

async function showValue(value: unknown, { code }: Cell): Promise<Failure | undefined> {
  try {
    if (value !== undefined && value !== null && !showLastValue(value)) print(value);
    await finishCell();
    return undefined;
  } catch (thrown) {
    return { thrown, line: code.trimEnd().split("\n").length };
  }
}

function print(value: unknown): void {
  console.log(value);
  if (value instanceof Promise) sendToCell({ data: note("This is a promise. Is an await missing?"), metadata: {} });
}

function only(names: string[], visible: Map<string, Source>): [string, Source][] {
  return [...visible].filter(([name]) => names.includes(name));
}

/** An imported type has no value, so a module counts as loaded if any of its names has one. */
function completedImports({ names }: Cell, gave: Map<string, Binding>): Map<string, Binding> {
  const hasValue = ([name]: [string, string]): boolean => gave.get(name)?.value !== undefined;
  const loaded = new Set([...names.imports].filter(hasValue).map(([, specifier]) => specifier));
  return new Map([...gave].filter(([key]) => loaded.has(names.imports.get(nameOf(key)) ?? "")));
}
