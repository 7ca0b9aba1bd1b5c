import { sha256 } from "../../base/hash.js";

/** What a cell's outputs were made from, so that a saved notebook can tell whether they still stand. */
export interface Stamp {
  /** The `codeHash` of the cell as it ran. */
  code: string;
  /** Those of the cells whose values it read. */
  from: string[];
  /** Why the kernel knew the outputs to be out of date, if it did. */
  outOfDate?: string;
}

export function codeHash(source: string): string {
  return sha256(source.replaceAll("\r\n", "\n").trim()).slice(0, 12);
}
