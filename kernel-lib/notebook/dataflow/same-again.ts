import type { Cell } from "./graph.js";

type Run = Pick<Cell, "code" | "seen" | "gave">;

/**
 * Functions, and a package's namespace, are new objects in every run. They are the same as before if the code, all that
 * the cell read, and all else that it gave are the same. This tells their bindings so.
 */
export function recogniseRepeats(cell: Cell, earlier: Run): void {
  const { functions, imports } = cell.names;
  const isFromPackage = (name: string): boolean => imports.get(name)?.startsWith(".") === false;
  const isFixedByCode = (name: string): boolean => functions.has(name) || isFromPackage(name);
  const areAlike = (now: Run["seen"], before: Run["seen"]): boolean =>
    [...now].every(([name, binding]) => before.get(name)?.isAlike(binding));

  const computed = new Map([...cell.gave].filter(([name]) => !isFixedByCode(name)));
  const isRepeat = cell.code === earlier.code && areAlike(cell.seen, earlier.seen) && areAlike(computed, earlier.gave);
  for (const [name, binding] of cell.gave) {
    const before = earlier.gave.get(name);
    const isSameImport = isFromPackage(name) && before?.declaration === binding.declaration;
    if (before && (isSameImport || (isRepeat && functions.has(name)))) binding.declareAlike(before);
  }
}
