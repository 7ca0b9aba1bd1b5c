import { accessSync, constants, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../base/cache-folder.js";
import { InputError } from "../base/input-error.js";
import { LongArray, type Numbers } from "../base/long-array.js";
import { onDemand } from "../base/on-demand.js";
import { rememberedChunk } from "../base/remembered.js";
import type { Spool } from "../base/spool.js";
import { Draft } from "./draft.js";
import { type Entry, readEntry } from "./read-entry.js";

const NO_ROOM: readonly unknown[] = ["ENOSPC", "EDQUOT", "EFBIG"];

export const storeFolder: () => string = cacheFolder;

/** Results by the hash of their inputs. Processes may share it: an entry appears whole, and equal keys hold equal values. */
export class Store {
  readonly folder: string;

  constructor(folder: string = storeFolder()) {
    this.folder = folder;
  }

  /**
   * Undefined if the entry is missing or damaged. Its long arrays are read on demand, and if it has by then been
   * removed or a chunk is damaged, `rewrite` is asked to write it again.
   */
  read(key: string, rewrite?: () => void): unknown {
    const entry = this.#entry(key);
    if (entry === undefined) return undefined;
    let current = entry;
    const readFrom = <Result>(path: readonly string[], read: (array: LongArray) => Result): Result => {
      try {
        return read(arrayAt(current.value, path));
      } catch {
        current = this.#mended(key, rewrite);
        return read(arrayAt(current.value, path));
      }
    };
    return withArrays(entry.value, [], ({ Type, length }, path) => {
      const name = `${entry.checksum} ${path} `;
      const chunkAt = (index: number): Numbers =>
        rememberedChunk(name + index, () => readFrom(path, (array) => array.chunk(index)));
      return new LongArray(Type, length, chunkAt, (index) => readFrom(path, (array) => array.packed?.(index)));
    });
  }

  /** Whether the entry is there, and all of it passes its checksums. */
  isSound(key: string): boolean {
    const entry = this.#entry(key);
    try {
      withArrays(entry?.value, [], (array) => {
        for (let index = 0; index < array.chunks; index++) array.chunk(index);
        return array;
      });
      return entry !== undefined;
    } catch {
      return false;
    }
  }

  write(key: string, value: unknown): void {
    this.writeFrom(key, () => value);
  }

  /** Stores what `make` returns, or nothing if it throws. The long arrays that it spools go to the file as they grow. */
  writeFrom(key: string, make: (spool: Spool) => unknown): void {
    this.writeSeveralFrom([key], ([spool]) => [make(spool)]);
  }

  /** The same for values that are made together, each with a spool of its own. */
  writeSeveralFrom(keys: readonly string[], make: (spools: Spool[]) => unknown[]): void {
    this.requireWritable();
    const drafts = keys.map((key) => new Draft(this.#pathOf(key), (error) => this.#unwritable(error)));
    try {
      make(drafts.map(({ spool }) => spool)).forEach((value, index) => drafts[index].commit(keys[index], value));
    } finally {
      for (const draft of drafts) draft.discard();
    }
  }

  remove(key: string): void {
    rmSync(this.#pathOf(key), { force: true });
  }

  requireWritable(): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      accessSync(this.folder, constants.W_OK);
    } catch (error) {
      throw this.#unwritable(error);
    }
  }

  #entry(key: string): Entry | undefined {
    try {
      // The key is inside too, so that a file under the wrong name is not believed.
      const entry = readEntry(this.#pathOf(key));
      return entry.key === key ? entry : undefined;
    } catch {
      return undefined;
    }
  }

  #mended(key: string, rewrite: (() => void) | undefined): Entry {
    if (!this.isSound(key)) rewrite?.();
    const entry = this.isSound(key) && this.#entry(key);
    if (entry) return entry;
    throw new InputError(`${this.#pathOf(key)}: was removed or damaged while it was in use`);
  }

  #pathOf(key: string): string {
    return join(this.folder, `${key}.entry`);
  }

  #unwritable(error: unknown): InputError {
    const { code, message } = error as NodeJS.ErrnoException;
    return new InputError(
      NO_ROOM.includes(code)
        ? `${this.folder}: the store has no more room (${message}). Finished simulations are kept; make room, as with \`phaselab cache prune --max-size\`, or set PHASELAB_CACHE to another folder`
        : `${this.folder}: cannot write to the store (${message}); set PHASELAB_CACHE to another folder`,
    );
  }
}

/** A copy in which `replace` has made each long array anew, and the objects that hold any show them on demand. */
function withArrays(
  part: unknown,
  path: readonly string[],
  replace: (array: LongArray, path: readonly string[]) => LongArray,
): unknown {
  if (part instanceof LongArray) return replace(part, path);
  if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) return part;
  const inner = (value: unknown, name: string | number): unknown =>
    typeof value === "object" ? withArrays(value, [...path, String(name)], replace) : value;
  if (Array.isArray(part)) return part.map(inner);
  const copy = Object.fromEntries(Object.entries(part).map(([name, value]) => [name, inner(value, name)]));
  return Object.values(copy).some((value) => value instanceof LongArray) ? onDemand(copy) : copy;
}

function arrayAt(value: unknown, path: readonly string[]): LongArray {
  return LongArray.of(path.reduce((part, name) => (part as Record<string, unknown>)[name], value) as LongArray);
}
