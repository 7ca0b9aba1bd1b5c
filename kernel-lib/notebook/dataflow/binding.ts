import { isDeepStrictEqual } from "node:util";
import type { ColumnTable } from "arquero";
import { isArqueroTable } from "../../display/rows.js";

/** Stands for a value that can't be compared with another. */
const OPAQUE = Symbol("opaque");

/** What one run of a cell gave one name. */
export class Binding {
  /** A later cell has changed the value in place, so it must be computed again for any cell that needs it as it was. */
  isSpent: boolean = false;
  /** Shared by bindings that are known to be alike, though their values can't show it. */
  private identity: object = {};
  private beforeChange: unknown;

  constructor(
    public value: unknown,
    /** Its type, as a part of a declaration file. */
    readonly declaration: string,
  ) {}

  /** To be called before the value is changed. */
  spend(): void {
    if (this.isSpent) return;
    const data = plainData(this.value);
    this.beforeChange = data === OPAQUE ? data : structuredClone(data);
    this.isSpent = true;
  }

  declareAlike(earlier: Binding): void {
    this.identity = earlier.identity;
  }

  /** Whether a cell would compute the same from either. In doubt it says no. */
  isAlike(other: Binding): boolean {
    if (this.identity === other.identity) return true;
    if (!this.isSpent && !other.isSpent && Object.is(this.value, other.value)) return true;
    const data = this.originalData();
    const isEqual = data !== OPAQUE && isDeepStrictEqual(data, other.originalData());
    if (isEqual) this.declareAlike(other);
    return isEqual;
  }

  private originalData(): unknown {
    return this.isSpent ? this.beforeChange : plainData(this.value);
  }
}

/**
 * All that a value holds, as arrays that can be cloned and compared. Keys and members keep their order, as that decides
 * the order of a table's columns. A function, a getter or an instance of a class may hide something, and gives OPAQUE.
 */
function plainData(value: unknown, outer: Set<unknown> = new Set()): unknown {
  if (typeof value === "function" || typeof value === "symbol" || outer.has(value)) return OPAQUE;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || value instanceof Date) return value;
  const members = membersOf(value);
  if (!members) return OPAQUE;
  const data: unknown[] = [Object.prototype.toString.call(value)];
  outer.add(value);
  for (const member of members) {
    data.push(plainData(member, outer));
    if (data.at(-1) === OPAQUE) return OPAQUE;
  }
  outer.delete(value);
  return data;
}

function membersOf(value: object): Iterable<unknown> | undefined {
  const prototype = Object.getPrototypeOf(value);
  if ([Array.prototype, Map.prototype, Set.prototype].includes(prototype)) return value as Iterable<unknown>;
  if (isArqueroTable(value)) return tableMembers(value as ColumnTable);
  if (prototype !== Object.prototype && prototype !== null) return undefined;
  const properties = Object.entries(Object.getOwnPropertyDescriptors(value));
  if (properties.some(([, { get }]) => get) || Object.getOwnPropertySymbols(value).length > 0) return undefined;
  return properties.flatMap(([key, property]) => [key, property.value]);
}

/** Groups and parameters decide what later verbs give. */
function tableMembers(table: ColumnTable): unknown[] {
  const { names = [], keys = [] } = table.groups() ?? {};
  const columns = table.columnNames().map((name) => [name, table.array(name)]);
  return [columns, names, keys, table.isOrdered(), table.params()];
}
