import type { AddressSpace } from "../address-space.js";
import type { CodeImages } from "../code-images.js";
import { EXECUTE, PAGE_BYTES, WRITE } from "../layout.js";
import { fail } from "./errno.js";
import { Open, type OpenFiles, type RegularFile } from "./files/open-files.js";

interface MappedPage {
  file: RegularFile;
  offset: number;
  /** Whether the file can still be read, whatever descriptors the program has closed. */
  isKeptOpen: boolean;
  /** For a shared, writable page: what it held when it last matched the file. */
  clean?: Buffer;
}

/** Files mapped into memory. A mapping is a copy; a shared one's changes reach the file on msync, munmap and exit. */
export class FileMappings {
  readonly #pages: Map<number, MappedPage> = new Map();
  readonly #space: AddressSpace;
  readonly #files: OpenFiles;
  readonly #images: CodeImages;

  constructor(space: AddressSpace, files: OpenFiles, images: CodeImages) {
    this.#images = images;
    this.#space = space;
    this.#files = files;
  }

  /** Checks that the mapping is allowed, and returns the step that fills it. */
  plan(
    file: RegularFile,
    offset: number,
    shared: boolean,
    permissions: number,
  ): (address: number, bytes: number) => void {
    const access = file.flags & Open.accessMask;
    const writesBack = shared && access === Open.readWrite;
    if (shared && permissions & WRITE && !writesBack) fail("EACCES");
    // The pages that a program has written may be discarded, and must then be read again.
    const isKeptOpen = writesBack || (permissions & WRITE) !== 0;
    return (address, bytes) => {
      if (isKeptOpen) this.#files.keepOpen(file);
      if (permissions & EXECUTE) this.#images.add({ path: file.path, start: address, end: address + bytes, offset });
      file.readAt(this.#space.bytes.subarray(address, address + bytes), offset);
      for (let start = 0; start < bytes; start += PAGE_BYTES) {
        const clean = writesBack ? Buffer.from(this.#contents(address + start)) : undefined;
        this.#pages.set(address + start, { file, offset: offset + start, isKeptOpen, clean });
      }
    };
  }

  overlaps(address: number, bytes: number): boolean {
    return this.#within(address, bytes).length > 0;
  }

  writeBack(address: number, bytes: number): void {
    for (const [page, { file, offset, clean }] of this.#within(address, bytes)) {
      const contents = this.#contents(page);
      if (clean === undefined || clean.equals(contents)) continue;
      // Only the bytes that changed in memory: the program may have written to the others through a descriptor.
      const current = Buffer.alloc(PAGE_BYTES);
      const merged = current
        .subarray(0, file.readAt(current, offset))
        .map((byte, index) => (contents[index] === clean[index] ? byte : contents[index]));
      file.writeAt(merged, offset);
      contents.copy(clean);
    }
  }

  /** Gives pages what they would hold if mapped anew: their file's bytes, or else zeros. */
  discard(address: number, bytes: number): void {
    this.writeBack(address, bytes);
    let from = address;
    for (const [page, { file, offset, isKeptOpen, clean }] of this.#within(address, bytes)) {
      this.#space.zero(from, page - from + (isKeptOpen ? PAGE_BYTES : 0));
      from = page + PAGE_BYTES;
      if (isKeptOpen) file.readAt(this.#contents(page), offset);
      if (clean) this.#contents(page).copy(clean);
    }
    this.#space.zero(from, address + bytes - from);
  }

  remove(address: number, bytes: number): void {
    this.writeBack(address, bytes);
    for (const [page] of this.#within(address, bytes)) this.#pages.delete(page);
  }

  #within(address: number, bytes: number): [number, MappedPage][] {
    const found: [number, MappedPage][] = [];
    const isWithin = ([page]: [number, MappedPage]): boolean => address <= page && page < address + bytes;
    if (this.#pages.size < bytes / PAGE_BYTES) return [...this.#pages].filter(isWithin).sort(([a], [b]) => a - b);
    for (let page = address; page < address + bytes; page += PAGE_BYTES) {
      const mapped = this.#pages.get(page);
      if (mapped) found.push([page, mapped]);
    }
    return found;
  }

  #contents(page: number): Buffer {
    return this.#space.bytes.subarray(page, page + PAGE_BYTES);
  }
}
