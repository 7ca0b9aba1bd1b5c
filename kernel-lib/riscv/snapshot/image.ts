import { InputError } from "../../base/input-error.js";
import { ADDRESS_LIMIT, PAGE_BYTES } from "../layout.js";
import { hex } from "../program-error.js";
import { bytesOf, WORD_BYTES } from "./assembly.js";
import { hasBit, type Page, pageOf } from "./footprint.js";
import type { Stretch } from "./stretch.js";
import type { Stub } from "./stubs.js";

/** Linux maps nothing below this. */
const FIRST_PAGE = 16;
const PAGES = ADDRESS_LIMIT / PAGE_BYTES;
/** How many pages from its site a stub may lie: what a jump reaches, less what a displaced branch does. */
const REACH = 252;

export interface ImagePage {
  /** Undefined if they do not matter. */
  readonly contents: Buffer | undefined;
  readonly isCode: boolean;
}

/** Free bytes for stubs, of a page whose contents are the snapshot's first. */
interface Room {
  next: number;
  readonly end: number;
}

/** The memory that a snapshot starts with: a stretch's pages, and its own among them. */
export class Image {
  /** By page number. */
  readonly pages: Map<number, ImagePage> = new Map();
  readonly #name: string;
  readonly #used: Stretch["pages"];
  readonly #rooms: Room[] = [];
  readonly #lent: Set<number> = new Set();

  /** It changes the contents of these pages. `name` is for the messages. */
  constructor(name: string, used: Stretch["pages"]) {
    this.#name = name;
    this.#used = used;
    for (const [number, inTurn] of used)
      this.pages.set(number, { contents: inTurn[0].contents, isCode: inTurn.some(({ executed }) => executed) });
  }

  /** The widest range of addresses that neither a page nor a stub is in. */
  widestGap(): { start: number; bytes: number } {
    const taken = [FIRST_PAGE, ...this.#used.keys(), PAGES].sort((a, b) => a - b);
    const gaps = taken.slice(1).map((end, index) => ({ first: taken[index] + REACH + 2, end: end - REACH - 2 }));
    const { first, end } = gaps.reduce((a, b) => (b.end - b.first > a.end - a.first ? b : a));
    return { start: first * PAGE_BYTES, bytes: (end - first) * PAGE_BYTES };
  }

  /** Puts a stub within a jump of `site`, and returns its address. */
  place(site: number, stub: Stub): number {
    const bytes = WORD_BYTES * stub(site).length;
    const fits = ({ next, end }: Room): boolean =>
      end - next >= bytes && Math.abs(pageOf(next) - pageOf(site)) <= REACH;
    const room = this.#rooms.find(fits) ?? this.#openRoom(site, fits);
    const address = room.next;
    room.next += bytes;
    const { contents } = this.pages.get(pageOf(address)) as ImagePage;
    contents?.set(bytesOf(stub(address)), address % PAGE_BYTES);
    this.pages.set(pageOf(address), { contents, isCode: true });
    return address;
  }

  /** `address` is that of a page. */
  add(address: number, contents: Buffer, isCode: boolean): void {
    for (let offset = 0; offset < contents.length; offset += PAGE_BYTES)
      this.pages.set(pageOf(address + offset), { contents: contents.subarray(offset, offset + PAGE_BYTES), isCode });
  }

  /** Makes sure that these addresses can be touched. */
  cover(addresses: Iterable<number>): void {
    for (const address of addresses) {
      if (!this.pages.has(pageOf(address))) this.pages.set(pageOf(address), { contents: undefined, isCode: false });
    }
  }

  /** The nearest page that the stretch does not use, or failing that the bytes that it does not use of one. */
  #openRoom(site: number, fits: (room: Room) => boolean): Room {
    const near = Array.from(
      { length: 2 * REACH + 1 },
      (_, step) => pageOf(site) + (step % 2 ? 1 : -1) * Math.ceil(step / 2),
    );
    const possible = near.filter((number) => number >= FIRST_PAGE && number < PAGES);
    const free = possible.find((number) => !this.pages.has(number));
    if (free !== undefined) {
      this.add(free * PAGE_BYTES, Buffer.alloc(PAGE_BYTES), true);
      this.#rooms.push({ next: free * PAGE_BYTES, end: (free + 1) * PAGE_BYTES });
    }
    for (const number of free === undefined ? possible : []) {
      const [page, later] = this.#used.get(number) ?? [];
      if (page === undefined || later !== undefined || this.#lent.has(number)) continue;
      this.#lent.add(number);
      this.#rooms.push(...unusedOf(page));
      if (this.#rooms.some(fits)) break;
    }
    const room = this.#rooms.find(fits);
    if (room) return room;
    throw new InputError(
      `${this.#name}: uses every byte within a megabyte of its code at ${hex(site)}, where a snapshot needs a few`,
    );
  }
}

function unusedOf({ address, accessed, executed }: Page): Room[] {
  const isUsed = (word: number): boolean =>
    [0, 1, 2, 3].some((byte) => hasBit(accessed, word + byte) || hasBit(executed, word + byte));
  const rooms: Room[] = [];
  for (let next = address, end = address; next < address + PAGE_BYTES; next = end += WORD_BYTES) {
    while (end < address + PAGE_BYTES && !isUsed(end)) end += WORD_BYTES;
    if (end > next) rooms.push({ next, end });
  }
  return rooms;
}
