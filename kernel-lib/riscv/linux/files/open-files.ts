import { fail } from "../errno.js";
import type { Contents, DirectoryEntry } from "./volume.js";

export const Open = {
  accessMask: 3,
  writeOnly: 1,
  readWrite: 2,
  create: 0x40,
  exclusive: 0x80,
  truncate: 0x200,
  append: 0x400,
  noWaiting: 0x800,
  directory: 0x10000,
  noFollow: 0x20000,
  closeOnExec: 0x80000,
  unnamed: 0x400000,
} as const;

export type Direction = "read" | "write";

/** A pipe, a device or the like. */
export interface Stream {
  readonly kind: "stream";
  /** Tells one pipe from another. */
  readonly name: string;
  /** Such as /dev/null, in which a seek does nothing. /dev/zero can be mapped too. */
  readonly isDevice?: "plain" | "zeros";
  flags: number;
  /** Hears of a try to go back or forth in it, which fails. */
  onSeek?(): void;
  read(into: Uint8Array): number;
  write(bytes: Uint8Array): number;
  /** What a transfer of this many bytes must wait to do, if it cannot start now. It is not tried until it can. */
  obstacleTo?(direction: Direction, bytes: number): string | undefined;
  /** As `poll` gives it. A device is always ready. */
  readiness?(): number;
  /** How often something has happened that could make it ready. */
  changes?(): number;
  unread?(): number;
  close?(): void;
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
  readonly contents: Contents;
  position: number = 0;

  constructor(path: string, flags: number, contents: Contents) {
    this.path = path;
    this.flags = flags;
    this.contents = contents;
  }

  get size(): number {
    return this.contents.size;
  }

  readAt(into: Uint8Array, position: number): number {
    if ((this.flags & Open.accessMask) === Open.writeOnly) fail("EBADF");
    return this.contents.readAt(into, validOffset(position));
  }

  writeAt(bytes: Uint8Array, position: number): number {
    if ((this.flags & Open.accessMask) === 0) fail("EBADF");
    return this.contents.writeAt(bytes, validOffset(position));
  }

  truncate(size: number): number {
    if ((this.flags & Open.accessMask) === 0) fail("EINVAL");
    this.contents.truncate(validOffset(size));
    return 0;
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
  /** The descriptors that an `execve` would close. */
  readonly closingOnExec: Set<number> = new Set();

  has(descriptor: number): boolean {
    return this.#files.has(descriptor);
  }

  get(descriptor: number): OpenFile {
    return this.#files.get(descriptor) ?? fail("EBADF");
  }

  /** One that can be read, or written. */
  data(descriptor: number, direction: Direction): Stream | RegularFile {
    const file = this.get(descriptor);
    if ((file.flags & Open.accessMask) === (direction === "read" ? Open.writeOnly : 0)) fail("EBADF");
    return file.kind === "directory" ? fail("EISDIR") : file;
  }

  /** Whether any descriptor still leads to it. */
  holds(file: OpenFile): boolean {
    return [...this.#files.values()].includes(file);
  }

  /** Gives a file the lowest free descriptor from `lowest` up. */
  add(file: OpenFile, lowest: number = 0, flags: number = 0): number {
    let descriptor = lowest;
    while (this.#files.has(descriptor)) descriptor++;
    if (descriptor < MAX_OPEN_FILES) return this.put(file, descriptor, flags);
    this.#release(file);
    return fail("EMFILE");
  }

  put(file: OpenFile, descriptor: number, flags: number = 0): number {
    if (descriptor < 0 || descriptor >= MAX_OPEN_FILES) fail("EBADF");
    const replaced = this.#files.get(descriptor);
    this.#files.set(descriptor, file);
    this.closingOnExec[flags & Open.closeOnExec ? "add" : "delete"](descriptor);
    if (replaced) this.#release(replaced);
    return descriptor;
  }

  close(descriptor: number): number {
    const file = this.get(descriptor);
    this.#files.delete(descriptor);
    this.#release(file);
    return 0;
  }

  /** Keeps a file open until the end, as a mapping outlives its descriptor. */
  keepOpen(file: RegularFile): void {
    this.#kept.add(file);
  }

  closeAll(): void {
    for (const descriptor of this.#files.keys()) this.close(descriptor);
    for (const file of this.#kept) file.contents.close();
    this.#kept.clear();
  }

  #release(file: OpenFile): void {
    if (this.holds(file)) return;
    if (file.kind === "stream") file.close?.();
    else if (file.kind === "file" && !this.#kept.has(file)) file.contents.close();
  }
}
