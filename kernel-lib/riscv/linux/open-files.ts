import { closeSync, fstatSync, readSync, writeSync } from "node:fs";
import { fail } from "./errno.js";

export const Open = {
  accessMask: 3,
  writeOnly: 1,
  readWrite: 2,
  create: 0x40,
  exclusive: 0x80,
  truncate: 0x200,
  append: 0x400,
  directory: 0x10000,
  noFollow: 0x20000,
  unnamed: 0x400000,
} as const;

/** A pipe or a device. */
export interface Stream {
  readonly kind: "stream";
  readonly flags: number;
  read(into: Uint8Array): number;
  write(bytes: Uint8Array): number;
}

export interface DirectoryEntry {
  readonly name: string;
  readonly type: number;
}

export interface Directory {
  readonly kind: "directory";
  readonly flags: number;
  readonly path: string;
  /** What it holds now. */
  list(): DirectoryEntry[];
  /** What it held when it was last read from the start. */
  entries: readonly DirectoryEntry[];
  position: number;
}

export class RegularFile {
  readonly kind = "file" as const;
  flags: number;
  readonly path: string;
  readonly hostDescriptor: number;
  position: number = 0;

  constructor(path: string, flags: number, hostDescriptor: number) {
    this.path = path;
    this.flags = flags;
    this.hostDescriptor = hostDescriptor;
  }

  get size(): number {
    return fstatSync(this.hostDescriptor).size;
  }

  readAt(into: Uint8Array, position: number): number {
    return readSync(this.hostDescriptor, into, 0, into.length, validOffset(position));
  }

  writeAt(bytes: Uint8Array, position: number): number {
    return writeSync(this.hostDescriptor, bytes, 0, bytes.length, validOffset(position));
  }

  read(into: Uint8Array): number {
    const count = this.readAt(into, this.position);
    this.position += count;
    return count;
  }

  write(bytes: Uint8Array): number {
    if (this.flags & Open.append) this.position = this.size;
    const count = this.writeAt(bytes, this.position);
    this.position += count;
    return count;
  }
}

export type OpenFile = Stream | Directory | RegularFile;

export const validOffset = (offset: number): number =>
  Number.isSafeInteger(offset) && offset >= 0 ? offset : fail("EINVAL");

export const MAX_OPEN_FILES = 1024;

/** The program's file descriptors. */
export class OpenFiles {
  readonly #files: Map<number, OpenFile> = new Map();
  readonly #kept: Set<RegularFile> = new Set();

  get(descriptor: number): OpenFile {
    return this.#files.get(descriptor) ?? fail("EBADF");
  }

  /** Gives a file the lowest free descriptor from `lowest` up. */
  add(file: OpenFile, lowest: number = 0): number {
    let descriptor = lowest;
    while (this.#files.has(descriptor)) descriptor++;
    if (descriptor < MAX_OPEN_FILES) return this.put(file, descriptor);
    this.#release(file);
    return fail("EMFILE");
  }

  put(file: OpenFile, descriptor: number): number {
    if (descriptor < 0 || descriptor >= MAX_OPEN_FILES) fail("EBADF");
    const replaced = this.#files.get(descriptor);
    this.#files.set(descriptor, file);
    if (replaced) this.#release(replaced);
    return descriptor;
  }

  close(descriptor: number): number {
    const file = this.get(descriptor);
    this.#files.delete(descriptor);
    this.#release(file);
    return 0;
  }

  /** Keeps a file open on the host until the end, as a mapping outlives its descriptor. */
  keepOpen(file: RegularFile): void {
    this.#kept.add(file);
  }

  closeAll(): void {
    for (const descriptor of this.#files.keys()) this.close(descriptor);
    for (const file of this.#kept) closeSync(file.hostDescriptor);
    this.#kept.clear();
  }

  #release(file: OpenFile): void {
    if (file.kind !== "file" || this.#kept.has(file)) return;
    if (![...this.#files.values()].includes(file)) closeSync(file.hostDescriptor);
  }
}
