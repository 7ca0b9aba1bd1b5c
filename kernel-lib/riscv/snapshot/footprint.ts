import type { AddressSpace, PageChange } from "../address-space.js";
import { ADDRESS_LIMIT, PAGE_BITS, PAGE_BYTES } from "../layout.js";

/** The kernel's writes are repeated in pieces of this size. */
export const PIECE_BYTES = 64;

const OFFSET = PAGE_BYTES - 1;

/** A page that a stretch uses, from its first use until the kernel maps something else there. */
export class Page {
  /** A bit for each byte that was read or written, by the program or for it. */
  readonly accessed: Uint8Array = new Uint8Array(PAGE_BYTES / 8);
  /** A bit for each byte that was run; undefined if none was. */
  executed: Uint8Array | undefined;
  /** Whether it was as at first when it was replaced. */
  endedIntact: boolean = false;

  /** `contents` are those at its first use, before which it may as well have had them all along. */
  constructor(
    readonly address: number,
    readonly contents: Buffer,
    readonly firstUse: number,
  ) {}
}

export interface Write {
  readonly address: number;
  readonly bytes: Buffer;
}

export const pageOf = (address: number): number => address >>> PAGE_BITS;

export const hasBit = (bits: Uint8Array | undefined, address: number): boolean =>
  bits !== undefined && ((bits[(address & OFFSET) >>> 3] >> (address & 7)) & 1) === 1;

/** The memory that a stretch of a run uses, and what the kernel does to it meanwhile. */
export class Footprint {
  /** By page number, all that have been there in turn. */
  readonly pages: Map<number, Page[]> = new Map();
  /** How many instructions of the run lie behind. */
  now: number = 0;
  /** Is told of a page that is not the first at its address, and so has to be loaded on the way. */
  onLaterPage: (page: Page) => void = () => {};
  /** Is told when code is replaced, whose blocks must then be shown again. */
  onCodeReplaced: () => void = () => {};
  readonly #space: AddressSpace;
  readonly #live: (Page | undefined)[] = new Array(ADDRESS_LIMIT / PAGE_BYTES + 1);
  /** Pages as they were before a store, of which the events have yet to tell. */
  readonly #beforeStore: Map<number, Buffer> = new Map();
  readonly #beforeKernel: Map<Page, Buffer> = new Map();

  constructor(space: AddressSpace) {
    this.#space = space;
  }

  /** Of at most eight bytes. */
  access(address: number, bytes: number): void {
    const mask = ((1 << bytes) - 1) << (address & 7);
    this.pageAt(address).accessed[(address & OFFSET) >>> 3] |= mask;
    if (mask > 0xff) this.pageAt(address + bytes - 1).accessed[((address + bytes - 1) & OFFSET) >>> 3] |= mask >>> 8;
  }

  accessRange(address: number, bytes: number): void {
    for (let done = 0; done < bytes; done += 8) this.access(address + done, Math.min(8, bytes - done));
  }

  execute(start: number, end: number): void {
    for (let address = start; address < end; address += 2) {
      const page = this.pageAt(address);
      page.executed ??= new Uint8Array(PAGE_BYTES / 8);
      page.executed[(address & OFFSET) >>> 3] |= 3 << (address & 7);
    }
  }

  /** What is there now, which counts as using it. */
  pageAt(address: number): Page {
    return this.#live[address >>> PAGE_BITS] ?? this.#take(address >>> PAGE_BITS);
  }

  /** Whether this byte has only ever been run, if anything, and its page never replaced. */
  isPlainCode(address: number): boolean {
    const [first, later] = this.pages.get(pageOf(address)) ?? [];
    return first !== undefined && later === undefined && !hasBit(first.accessed, address);
  }

  beforeChange(change: PageChange, number: number): void {
    const page = this.#live[number];
    if (page === undefined) {
      if (change !== "store") this.#beforeStore.delete(number);
      else if (!this.#beforeStore.has(number)) this.#beforeStore.set(number, Buffer.from(this.#view(number)));
    } else if (change === "replace") this.#retire(page);
    else if (change === "write" && !this.#beforeKernel.has(page))
      this.#beforeKernel.set(page, Buffer.from(this.#view(number)));
  }

  /** What the kernel has changed, of the pages in use, since this was last asked. */
  takeWrites(): Write[] {
    const writes: Write[] = [];
    for (const [{ address }, before] of this.#beforeKernel) {
      const after = this.#view(pageOf(address));
      const differs = (offset: number): boolean =>
        after.compare(before, offset, offset + PIECE_BYTES, offset, offset + PIECE_BYTES) !== 0;
      let start = 0;
      let end = PAGE_BYTES;
      while (start < end && !differs(start)) start += PIECE_BYTES;
      while (start < end && !differs(end - PIECE_BYTES)) end -= PIECE_BYTES;
      if (start === end) continue;
      writes.push({ address: address + start, bytes: Buffer.from(after.subarray(start, end)) });
      this.accessRange(address + start, end - start);
    }
    this.#beforeKernel.clear();
    return writes;
  }

  #take(number: number): Page {
    const contents = this.#beforeStore.get(number) ?? Buffer.from(this.#view(number));
    this.#beforeStore.delete(number);
    const earlier = this.pages.get(number) ?? [];
    const last = earlier.at(-1);
    // A program that is started again has the same code in the same place.
    if (last?.endedIntact && last.contents.equals(contents)) return (this.#live[number] = last);
    const page = new Page(number * PAGE_BYTES, contents, this.now);
    earlier.push(page);
    this.pages.set(number, earlier);
    if (last) this.onLaterPage(page);
    return (this.#live[number] = page);
  }

  #retire(page: Page): void {
    const number = pageOf(page.address);
    page.endedIntact = page.contents.equals(this.#beforeKernel.get(page) ?? this.#view(number));
    this.#live[number] = undefined;
    this.#beforeKernel.delete(page);
    if (page.executed) this.onCodeReplaced();
  }

  #view(number: number): Buffer {
    return this.#space.bytes.subarray(number * PAGE_BYTES, (number + 1) * PAGE_BYTES);
  }
}
