import { Ring } from "./ring";

const BUCKETS = 1024;

@unmanaged
export class Store {
  /** When a load can have its data. */
  executedAt: i64;
  /** When it has left the store buffer for the cache. */
  drainedAt: i64;
  /** The number of the store before it in the same bucket. */
  previous: i64;
  address: u32;
  bytes: u32;
}

@unmanaged
class Bucket {
  newest: i64;
}

/** Stores from dispatch until they drain, found by the 8-byte word that they start in. */
@unmanaged
export class StoreQueue {
  private stores: Ring<Store>;
  private buckets: Ring<Bucket> = new Ring<Bucket>(BUCKETS);
  private inFlightLimit: i32;
  private newest: i64 = 0;

  constructor(
    loadStoreQueue: i32,
    private bufferEntries: i32,
  ) {
    this.stores = new Ring<Store>(loadStoreQueue + bufferEntries);
    this.inFlightLimit = loadStoreQueue + bufferEntries;
  }

  /** When the store buffer has room for the next store. */
  get roomAt(): i64 {
    return this.stores.at(i32(this.newest) + 1 - this.bufferEntries).drainedAt;
  }

  get emptyAt(): i64 {
    return this.stores.at(i32(this.newest)).drainedAt;
  }

  /** Stores drain in order, each no sooner than `writableAt`. */
  add(address: u32, bytes: u32, executedAt: i64, writableAt: i64): void {
    const drainedAt = max(writableAt, this.emptyAt);
    const bucket = this.buckets.at(address >> 3);
    const store = this.stores.at(i32(++this.newest));
    store.executedAt = executedAt;
    store.drainedAt = drainedAt;
    store.previous = bucket.newest;
    store.address = address;
    store.bytes = bytes;
    bucket.newest = this.newest;
  }

  /** The youngest store to any of these bytes that has not drained by this cycle. */
  producerOf(address: u32, bytes: u32, cycle: i64): Store | null {
    for (let number = this.buckets.at(address >> 3).newest; this.newest - number < this.inFlightLimit;) {
      const store = this.stores.at(i32(number));
      if (store.drainedAt <= cycle || number === 0) break;
      if (store.address - address < bytes || address - store.address < store.bytes) return store;
      number = store.previous;
    }
    return null;
  }
}
