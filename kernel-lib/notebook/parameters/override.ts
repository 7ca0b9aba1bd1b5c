import { InputError } from "../../base/input-error.js";
import { type Cell, hasTag, type Notebook } from "../format/notebook.js";
import { type DeclaredParameter, declaredParameters } from "./declared.js";
import { parameterLiteral } from "./literal.js";

/** Parameter values by name, as typed on the command line. */
export type Overrides = ReadonlyMap<string, string>;

export function parseOverrides(assignments: readonly string[]): Overrides {
  return new Map(
    assignments.map((assignment) => {
      const equals = assignment.indexOf("=");
      if (equals < 1) throw new InputError(`-p takes name=value, not "${assignment}".`);
      return [assignment.slice(0, equals).trim(), assignment.slice(equals + 1)];
    }),
  );
}

/** Refuses a name that none of the notebooks declares. One that only some declare applies to those. */
export function checkOverrides(overrides: Overrides, sources: readonly { file: string; notebook: Notebook }[]): void {
  if (overrides.size === 0) return;
  const known = sources.map(({ notebook }) => notebook.cells.flatMap(parametersOf).map(({ name }) => name));
  const unknown = [...overrides.keys()].find((name) => !known.flat().includes(name));
  if (unknown === undefined) return;
  const lists = sources.map(
    ({ file }, index) => `${file} has ${known[index].join(", ") || 'no variables in a cell tagged "parameters"'}.`,
  );
  throw new InputError([`There is no parameter "${unknown}".`, ...lists].join("\n"));
}

/**
 * Replaces defaults in the cells tagged "parameters". Doing it in place, not in a cell added below as papermill does,
 * keeps each variable's type annotation to check the value, and lets the rest of the cell build on it.
 */
export function applyOverrides(notebook: Notebook, overrides: Overrides, file: string): Notebook {
  if (overrides.size === 0) return notebook;
  const cells = notebook.cells.map((cell) => {
    let { source } = cell;
    for (const parameter of parametersOf(cell).reverse()) {
      const text = overrides.get(parameter.name);
      if (text === undefined) continue;
      source = source.slice(0, parameter.start) + parameterLiteral(text, parameter, file) + source.slice(parameter.end);
    }
    return { ...cell, source };
  });
  return { ...notebook, cells };
}

function parametersOf(cell: Cell): DeclaredParameter[] {
  return cell.cell_type === "code" && hasTag(cell, "parameters") ? declaredParameters(cell.source) : [];
}
