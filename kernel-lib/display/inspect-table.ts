import { Table } from "arquero";
import { inspect } from "node:util";
import { tableOutput } from "./table.js";

/** Makes `console.log` print an Arquero table's rows, not its private fields. */
export function inspectTablesAsText(): void {
  Object.defineProperty(Table.prototype, inspect.custom, { value: inspectTable, configurable: true, writable: true });
}

function inspectTable(this: Table, depth: number): string {
  return depth < 0 ? `[${this[Symbol.toStringTag]}]` : tableOutput(this).data["text/plain"];
}
