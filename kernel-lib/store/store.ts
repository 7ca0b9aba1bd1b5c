import { randomUUID } from "node:crypto";
import { accessSync, constants, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../base/input-error.js";
import { decodeEntry, encodeEntry } from "./entry-format.js";

export function storeFolder(): string {
  const { PHASELAB_CACHE, XDG_CACHE_HOME } = process.env;
  return PHASELAB_CACHE ? resolve(PHASELAB_CACHE) : join(XDG_CACHE_HOME || join(homedir(), ".cache"), "phaselab");
}

/** Results by the hash of their inputs. Processes may share it: an entry appears whole, and equal keys hold equal bytes. */
export class Store {
  readonly folder: string;

  constructor(folder: string = storeFolder()) {
    this.folder = folder;
  }

  /** Undefined if the entry is missing or damaged. */
  read(key: string): unknown {
    try {
      // The key is inside too, so that a file under the wrong name is not believed.
      const entry = decodeEntry(readFileSync(this.#pathOf(key))) as { key: string; value: unknown } | undefined;
      return entry?.key === key ? entry.value : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, value: unknown): void {
    const draft = `${this.#pathOf(key)}.${randomUUID()}.draft`;
    this.requireWritable();
    try {
      writeFileSync(draft, Buffer.concat(encodeEntry({ key, value })));
      renameSync(draft, this.#pathOf(key));
    } catch (error) {
      rmSync(draft, { force: true });
      throw this.#unwritable(error);
    }
  }

  requireWritable(): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      accessSync(this.folder, constants.W_OK);
    } catch (error) {
      throw this.#unwritable(error);
    }
  }

  #pathOf(key: string): string {
    return join(this.folder, `${key}.entry`);
  }

  #unwritable(error: unknown): InputError {
    return new InputError(
      `${this.folder}: cannot write to the store (${(error as Error).message}); set PHASELAB_CACHE to another folder`,
    );
  }
}
