import { ADDRESS_LIMIT, CODE_CACHES_BASE, EXECUTE, GUEST_BASE, PAGE_BYTES, READ } from "./layout.js";
import { READABLE_BASE, WRITABLE_BASE, WRITE } from "./layout.js";
import { type Extent, leaveMemory, takeMemory } from "./spare-memory.js";

const PAGES = ADDRESS_LIMIT / PAGE_BYTES;

/** In use, even if no access is allowed. */
const MAPPED = 8;
/** Mapped at some time, so it may hold old data. Pages never used are left alone, and so cost the host nothing. */
const USED = 16;
/** Instructions have been decoded from it. Loading a library remaps only pages that have none. */
const DECODED = 32;
/** The last page of a stretch of code that is known by its contents, and so must not grow. */
const ENDS_CODE = 64;
const ANY_ACCESS = READ | WRITE | EXECUTE;

export interface Region {
  start: number;
  end: number;
  permissions: number;
}

/** Is told of a page before it changes: by the program's first store to it, or by the kernel, in part or as a whole. */
export type PageWatcher = (change: PageChange, page: number) => void;
export type PageChange = "store" | "write" | "replace";

export const roundUpToPage = (address: number): number => Math.ceil(address / PAGE_BYTES) * PAGE_BYTES;

/** The program's memory and the permissions of its pages. */
export class AddressSpace {
  readonly memory: WebAssembly.Memory;
  /** Indexed by the program's addresses, with no checks. */
  readonly bytes: Buffer;
  /** Set when a page of code changes, until the translations are dropped. */
  codeChanged: boolean = false;
  readonly #pages: Uint8Array = new Uint8Array(PAGES);
  /** The tables that generated code checks. */
  readonly #readable: Uint8Array;
  readonly #writable: Uint8Array;
  /** Ranges that cover every used page. */
  readonly #used: { first: number; end: number }[] = [];
  /** All that may have been written in any run, apart from the code caches. */
  readonly #written: Extent[] = [{ start: 0, end: CODE_CACHES_BASE }];
  #watcher: PageWatcher | undefined;

  constructor() {
    this.memory = takeMemory();
    this.bytes = Buffer.from(this.memory.buffer, GUEST_BASE, ADDRESS_LIMIT);
    this.#readable = new Uint8Array(this.memory.buffer, READABLE_BASE, PAGES);
    this.#writable = new Uint8Array(this.memory.buffer, WRITABLE_BASE, PAGES);
  }

  /** Maps every page that the range touches, zeroed. */
  map(address: number, bytes: number, permissions: number): void {
    this.zero(address, bytes);
    this.protect(address, bytes, permissions);
  }

  /** Every page that the range touches. */
  zero(address: number, bytes: number): void {
    this.announce("replace", address, bytes);
    const first = Math.floor(address / PAGE_BYTES);
    this.#span(address, bytes).forEach((page, index) => {
      if (page & USED) this.bytes.fill(0, (first + index) * PAGE_BYTES, (first + index + 1) * PAGE_BYTES);
    });
  }

  /** From now on a first store to each page fails its check, so that `admitStore` can tell the watcher. */
  watch(watcher: PageWatcher): void {
    this.#watcher = watcher;
    this.#writable.fill(0);
  }

  stopWatching(): void {
    this.#watcher = undefined;
    for (const { first, end } of this.#used) {
      for (let page = first; page < end; page++) this.#writable[page] = this.#pages[page] & WRITE ? 1 : 0;
    }
  }

  /** After a failed check: true if only the watch was in the way, which it no longer is. */
  admitStore(address: number): boolean {
    const page = Math.floor(address / PAGE_BYTES);
    if (!(this.#pages[page] & WRITE) || this.#writable[page]) return false;
    this.#watcher?.("store", page);
    // Only the first byte of an access is checked, so a store can spill into the next page.
    this.#watcher?.("store", page + 1);
    this.#writable[page] = 1;
    return true;
  }

  /** Before the kernel changes memory. */
  announce(change: Exclude<PageChange, "store">, address: number, bytes: number): void {
    if (this.#watcher === undefined || bytes === 0) return;
    const first = Math.floor(address / PAGE_BYTES);
    const end = Math.ceil((address + bytes) / PAGE_BYTES);
    for (let page = first; page < end; page++) this.#watcher(change, page);
    this.#writable.fill(0, Math.max(0, first - 1), end);
  }

  protect(address: number, bytes: number, permissions: number): void {
    // RISC-V has no write-only pages.
    this.#set(address, bytes, USED | MAPPED | permissions | (permissions & WRITE ? READ : 0));
  }

  unmap(address: number, bytes: number): void {
    this.#set(address, bytes, USED);
  }

  /** Back to no pages at all, and nothing but zeros. */
  clear(): void {
    for (const { first, end } of this.#used.splice(0)) {
      this.zero(first * PAGE_BYTES, (end - first) * PAGE_BYTES);
      for (const table of [this.#pages, this.#readable, this.#writable]) table.fill(0, first, end);
    }
  }

  /** Lets another program have the memory. Nothing may use this space afterwards. */
  release(): void {
    leaveMemory(this.memory, this.#written);
  }

  /** Whether this address can be run and cannot be written. */
  isFixedCode(address: number): boolean {
    return (this.permissionsAt(address) & (EXECUTE | WRITE)) === EXECUTE;
  }

  /**
   * The fixed code around this address, which is sealed unless other code follows it. From now on any change to it, or
   * to where it ends, sets `codeChanged`.
   */
  pinCode(address: number): { start: number; end: number; isSealed: boolean } {
    let start = address - (address % PAGE_BYTES);
    let end = start + PAGE_BYTES;
    while (this.isFixedCode(start - PAGE_BYTES)) start -= PAGE_BYTES;
    while (this.isFixedCode(end)) end += PAGE_BYTES;
    for (let page = start; page < end; page += PAGE_BYTES) this.noteCode(page, 1);
    this.#pages[end / PAGE_BYTES - 1] |= ENDS_CODE;
    return { start, end, isSealed: !(this.permissionsAt(end) & EXECUTE) };
  }

  noteCode(address: number, bytes: number): void {
    this.#pages[Math.floor(address / PAGE_BYTES)] |= DECODED;
    this.#pages[Math.floor((address + bytes - 1) / PAGE_BYTES)] |= DECODED;
  }

  permissionsAt(address: number): number {
    return this.#pages[Math.floor(address / PAGE_BYTES)] & ANY_ACCESS;
  }

  /** The runs of mapped pages that have the same permissions, from the lowest. */
  regions(): Region[] {
    const regions: Region[] = [];
    this.#pages.forEach((page, index) => {
      if (!(page & MAPPED)) return;
      const [start, permissions, last] = [index * PAGE_BYTES, page & ANY_ACCESS, regions.at(-1)];
      if (last?.end === start && last.permissions === permissions) last.end += PAGE_BYTES;
      else regions.push({ start, end: start + PAGE_BYTES, permissions });
    });
    return regions;
  }

  allows(address: number, bytes: number, permission: number): boolean {
    return this.#everyPage(address, bytes, (page) => (page & permission) !== 0);
  }

  isMapped(address: number, bytes: number): boolean {
    return this.allows(address, bytes, MAPPED);
  }

  isFree(address: number, bytes: number): boolean {
    return address >= PAGE_BYTES && this.#everyPage(address, bytes, (page) => (page & MAPPED) === 0);
  }

  /** The highest free range of this size that ends at or below `limit`. */
  findFree(bytes: number, limit: number): number | undefined {
    const wanted = Math.ceil(bytes / PAGE_BYTES);
    let run = 0;
    for (let page = limit / PAGE_BYTES - 1; page > 0; page--) {
      run = this.#pages[page] & MAPPED ? 0 : run + 1;
      if (run === wanted) return page * PAGE_BYTES;
    }
    return undefined;
  }

  #everyPage(address: number, bytes: number, test: (page: number) => boolean): boolean {
    return address >= 0 && bytes >= 0 && address + bytes <= ADDRESS_LIMIT && this.#span(address, bytes).every(test);
  }

  #set(address: number, bytes: number, flags: number): void {
    const span = this.#span(address, bytes);
    const first = Math.floor(address / PAGE_BYTES);
    const extendsCode = (flags & EXECUTE) !== 0 && (this.#pages[first - 1] & ENDS_CODE) !== 0;
    this.codeChanged ||= extendsCode || span.some((page) => page & DECODED);
    if (span.includes(0)) this.#noteUsed(first, first + span.length);
    span.fill(flags);
    this.#span(address, bytes, this.#readable).fill(flags & READ ? 1 : 0);
    this.#span(address, bytes, this.#writable).fill(flags & WRITE && !this.#watcher ? 1 : 0);
  }

  #noteUsed(first: number, end: number): void {
    this.#used.push({ first, end });
    // A store can spill into the next page.
    this.#written.push({ start: GUEST_BASE + first * PAGE_BYTES, end: GUEST_BASE + (end + 1) * PAGE_BYTES });
  }

  #span(address: number, bytes: number, table: Uint8Array = this.#pages): Uint8Array {
    const first = Math.floor(address / PAGE_BYTES);
    return table.subarray(first, bytes === 0 ? first : Math.ceil((address + bytes) / PAGE_BYTES));
  }
}
