import { type ColumnTable, from } from "arquero";
import { requireAllAwaited } from "../../base/awaited.js";
import { readRows } from "../rows.js";

/** A run, or anything that has a run or a program's name. */
export type OfProgram = { readonly program: string | { readonly name: string } } | { readonly run: OfProgram };

function programOf(item: OfProgram): string {
  if (!("program" in item)) return programOf(item.run);
  return typeof item.program === "string" ? item.program : item.program.name;
}

/**
 * An Arquero table of the row or rows that each run gives, with its program's name as the first column. The
 * item's properties that `labels` names come next.
 *
 * @example tabulate(runs, ({ recording }) => timeline(recording, 100))
 */
export function tabulate<Item extends OfProgram>(
  items: readonly Item[],
  rowsOf: (item: Item) => object | readonly object[],
  ...labels: (keyof Item & string)[]
): ColumnTable {
  requireAllAwaited("tabulate: the first argument", items);
  const { columns, rows } = readRows(
    items.flatMap((item) => {
      const program = programOf(item);
      const given = rowsOf(item);
      requireAllAwaited("tabulate: what its function returns", given);
      return [given]
        .flat()
        .map((row) => ({ program, ...Object.fromEntries(labels.map((name) => [name, item[name]])), ...row }));
    }),
    "tabulate",
  );
  return from(rows, columns);
}

/**
 * Every choice of one value from each list. The last list changes fastest.
 *
 * @example combinations({ period: [1e5, 1e6], threshold: [0.05, 0.1] }) // four settings
 */
export function combinations<Lists extends Record<string, readonly unknown[]>>(
  lists: Lists,
): { [Name in keyof Lists]: Lists[Name][number] }[] {
  return Object.entries(lists).reduce<object[]>(
    (chosen, [name, values]) => chosen.flatMap((choice) => values.map((value) => ({ ...choice, [name]: value }))),
    [{}],
  ) as never;
}

/**
 * Every so many of a series' items, so that at most `most` are left to draw.
 *
 * @example everyNth([1, 2, 3, 4, 5], 3) // [1, 3, 5]
 */
export function everyNth<Item>(items: readonly Item[], most: number): Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, index) => index % stride === 0);
}

/**
 * A number to so many significant digits. A chart stores all its data, and has no use for seventeen.
 *
 * @example rounded(1.23456) // 1.23
 */
export function rounded(value: number, digits: number = 3): number {
  return Number(value.toPrecision(digits));
}
