import { InputError } from "../../base/input-error.js";

const REGION_BITS = 20;
const PAGE_BITS = 12;
const WHOLE_REGIONS = 2048;
const PAGES_IN_REGION = 2 ** (REGION_BITS - PAGE_BITS);
const FIRST_SINGLE_PAGE = WHOLE_REGIONS * PAGES_IN_REGION;
const RECENT = 256;

/**
 * Folds 64-bit addresses into 32 bits, in order of first touch, so that no two collide. The first 2,048 megabytes to
 * be touched move whole, which keeps cache sets and the order of code; after that, single pages fill the other half.
 */
export class AddressMap {
  readonly #path: string;
  readonly #regions: Map<number, number> = new Map();
  readonly #pages: Map<number, number> = new Map();
  /** The keys of those two, in order. */
  readonly #regionAt: number[] = [];
  readonly #pageAt: number[] = [];
  readonly #recentPages: Float64Array = new Float64Array(RECENT).fill(-1);
  readonly #recentStarts: Int32Array = new Int32Array(RECENT);

  constructor(path: string) {
    this.#path = path;
  }

  /** Takes an address's halves, and gives its 32 bits, all as signed numbers. */
  fold(low: number, high: number): number {
    const page = (high >>> 0) * 2 ** (32 - PAGE_BITS) + (low >>> PAGE_BITS);
    const slot = (low >>> PAGE_BITS) & (RECENT - 1);
    if (this.#recentPages[slot] !== page) {
      this.#recentPages[slot] = page;
      this.#recentStarts[slot] = this.#startOf(page);
    }
    return this.#recentStarts[slot] | (low & ((1 << PAGE_BITS) - 1));
  }

  /** The address that was folded to this one, which is unsigned. */
  unfold(folded: number): bigint {
    const region = folded >>> REGION_BITS;
    const [start, bits] =
      region < WHOLE_REGIONS
        ? [this.#regionAt[region], REGION_BITS]
        : [this.#pageAt[(folded >>> PAGE_BITS) - FIRST_SINGLE_PAGE], PAGE_BITS];
    return (BigInt(start) << BigInt(bits)) + BigInt(folded % 2 ** bits);
  }

  #startOf(page: number): number {
    const region = Math.floor(page / PAGES_IN_REGION);
    if (!this.#regions.has(region) && this.#regions.size < WHOLE_REGIONS)
      this.#regions.set(region, this.#regionAt.push(region) - 1);
    const place = this.#regions.get(region);
    if (place !== undefined) return (place * PAGES_IN_REGION + (page % PAGES_IN_REGION)) << PAGE_BITS;

    if (!this.#pages.has(page)) this.#pages.set(page, FIRST_SINGLE_PAGE + this.#pageAt.push(page) - 1);
    const folded = this.#pages.get(page) as number;
    if (folded < 2 ** (32 - PAGE_BITS)) return folded << PAGE_BITS;
    throw new InputError(`${this.#path}: the trace touches more than 4 GB of memory, which is the limit`);
  }
}
