import { InputError } from "../../base/input-error.js";

const REGION_BITS = 20;
const PAGE_BITS = 12;
const WHOLE_REGIONS = 2048;
const RECENT = 256;

/**
 * Folds 64-bit addresses into 32 bits, in order of first touch, so that no two collide. The first 2,048 megabytes to
 * be touched move whole, which keeps cache sets and the order of code; after that, single pages fill the other half.
 */
export class AddressMap {
  readonly #path: string;
  readonly #regions: Map<number, number> = new Map();
  readonly #pages: Map<number, number> = new Map();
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

  #startOf(page: number): number {
    const pagesInRegion = 2 ** (REGION_BITS - PAGE_BITS);
    const region = Math.floor(page / pagesInRegion);
    if (!this.#regions.has(region) && this.#regions.size < WHOLE_REGIONS) this.#regions.set(region, this.#regions.size);
    const place = this.#regions.get(region);
    if (place !== undefined) return (place * pagesInRegion + (page % pagesInRegion)) << PAGE_BITS;

    if (!this.#pages.has(page)) this.#pages.set(page, WHOLE_REGIONS * pagesInRegion + this.#pages.size);
    const folded = this.#pages.get(page) as number;
    if (folded < 2 ** (32 - PAGE_BITS)) return folded << PAGE_BITS;
    throw new InputError(`${this.#path}: the trace touches more than 4 GB of memory, which is the limit`);
  }
}
