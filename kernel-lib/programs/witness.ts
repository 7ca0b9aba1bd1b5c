import { lstatSync } from "node:fs";
import { sep } from "node:path";
import { isWithin } from "../riscv/linux/folders.js";
import { listingOf, stateOf } from "./fingerprint.js";

/** Sees to it that each path that a run looks at is as it was in a snapshot, and stays so until the run ends. */
export class Witness {
  readonly #stamps: Map<string, string | undefined> = new Map();

  constructor(
    private readonly states: ReadonlyMap<string, string>,
    private readonly ignored: string,
    private readonly changed: (path: string) => never,
  ) {}

  /** To open a folder is to look at what it holds. */
  reach(path: string, opens: boolean): void {
    if (isWithin(this.ignored, path) && !this.states.has(path)) return;
    const stamp = stampOf(path);
    const isSame = this.#stamps.has(path)
      ? stamp === this.#stamps.get(path)
      : orUndefined(() => stateOf(path)) === this.states.get(path);
    const listing = opens ? this.states.get(path + sep) : undefined;
    if (!isSame || (listing && listing !== orUndefined(() => listingOf(path, this.ignored)))) this.changed(path);
    this.#stamps.set(path, stamp);
  }

  /** A file that was changed and then put back has its old bytes, but not its old stamp. */
  confirm(): void {
    for (const [path, stamp] of this.#stamps) if (stamp !== undefined && stampOf(path) !== stamp) this.changed(path);
  }
}

/** A folder's own times move with files that the program may never look at. */
function stampOf(path: string): string | undefined {
  const status = orUndefined(() => lstatSync(path, { bigint: true }));
  return status && (status.isDirectory() ? "folder" : `${status.ino} ${status.size} ${status.ctimeNs}`);
}

function orUndefined<Result>(ask: () => Result): Result | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}
