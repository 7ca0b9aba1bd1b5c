import { sum } from "simple-statistics";

/** What a typed part said of itself when a run ended. */
export interface PartReport {
  /** Its place in the machine, such as "l2.prefetcher". */
  field: string;
  name: string;
  /** Null if it declares none. */
  storageBits: number | null;
  counters: Record<string, number>;
}

/** With no typed parts, a result stays as it has always been stored. */
export function withReports<Result extends object>(
  result: Result,
  parts: readonly PartReport[] = [],
): Result & { parts?: readonly PartReport[] } {
  return parts.length > 0 ? { ...result, parts } : result;
}

/** One machine's reports from several programs as one: its counters are summed, and its storage is the most. */
export function joinReports(programs: readonly (readonly PartReport[])[]): PartReport[] {
  return programs[0].map(({ field, name }) => {
    const all = programs.flat().filter((report) => report.field === field);
    const names = new Set(all.flatMap(({ counters }) => Object.keys(counters)));
    const totals = [...names].map((counter) => [counter, sum(all.map(({ counters }) => counters[counter] ?? 0))]);
    const bits = all.flatMap(({ storageBits }) => storageBits ?? []);
    return {
      field,
      name,
      storageBits: bits.length > 0 ? Math.max(...bits) : null,
      counters: Object.fromEntries(totals),
    };
  });
}

/** For a row of a table: `storageBits`, if every part declares them, and each counter, named as in "ship.reused". */
export function reportColumns(parts: readonly PartReport[]): Record<string, number | null> {
  const bits = parts.flatMap(({ storageBits }) => storageBits ?? []);
  const counters = parts.flatMap(({ field, name, counters }) => {
    const owner = parts.filter((other) => other.name === name).length > 1 ? `${field} ${name}` : name;
    return Object.entries(counters).map(([counter, count]) => [`${owner}.${counter}`, count]);
  });
  const isDeclared = parts.length > 0 && bits.length === parts.length;
  return { storageBits: isDeclared ? sum(bits) : null, ...Object.fromEntries(counters) };
}

/** The same for several rows, each with every column that any has. There are none if no row has a typed part. */
export function reportTable(rows: readonly { parts?: readonly PartReport[] }[]): Record<string, number | null>[] {
  if (rows.every(({ parts = [] }) => parts.length === 0)) return rows.map(() => ({}));
  const own = rows.map(({ parts = [] }) => reportColumns(parts));
  const blank = Object.fromEntries(own.flatMap(Object.keys).map((name) => [name, null]));
  return own.map((columns) => ({ ...blank, ...columns }));
}
