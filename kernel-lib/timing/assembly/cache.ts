import { allocateZeroed } from "./ring";

const LINE_BYTES: u32 = 24;

@unmanaged
export class Line {
  /** The cycle at which its data arrives. */
  readyAt: i64;
  /** The address without its offset bits, plus one so that zero is an empty line. */
  tag: u32;
  /** How long its fill took; in a branch target buffer, the target. */
  payload: u32;
  dirty: u64;

  get next(): Line {
    return changetype<Line>(changetype<usize>(this) + LINE_BYTES);
  }

  /** Starts a fill. Returns `readyAt`. */
  fill(requestedAt: i64, readyAt: i64): i64 {
    this.payload = u32(readyAt - requestedAt);
    return (this.readyAt = readyAt);
  }

  /** When a hit at this cycle has its data. One that comes before the miss in time would have started the fill. */
  arrival(cycle: i64): i64 {
    if (this.readyAt <= cycle) return cycle;
    return (this.readyAt = min(this.readyAt, cycle + this.payload));
  }
}

/** A set-associative table with LRU replacement: a cache, a TLB or a branch target buffer. */
@unmanaged
export class Cache {
  /** The line of the last access. */
  line: Line = changetype<Line>(0);
  /** Whether the last miss replaced a dirty line, and that line's address. */
  evictedDirty: bool = false;
  evicted: u32 = 0;
  private lines: usize;
  private setMask: u32;

  constructor(
    sets: u32,
    private ways: u32,
    public offsetBits: u32,
    public latency: i64,
    private perfect: bool,
  ) {
    this.lines = allocateZeroed(sets * ways * LINE_BYTES);
    this.setMask = sets - 1;
    this.line = changetype<Line>(this.lines);
  }

  /** True on a hit. Either way the line is now the first of its set, which is kept from newest to oldest. */
  access(address: u32): bool {
    const tag = this.tagOf(address);
    const first = this.setOf(address);
    this.line = first;
    return first.tag === tag || this.moveToFront(first, tag);
  }

  /** The line that holds this address, with no change to the order. */
  find(address: u32): Line | null {
    const tag = this.tagOf(address);
    for (let way: u32 = 0, line = this.setOf(address); way < this.ways; way++, line = line.next) {
      if (line.tag === tag) return line;
    }
    return this.perfect ? this.line : null;
  }

  private moveToFront(first: Line, tag: u32): bool {
    if (this.perfect) return true;
    // Each swap shifts one line back and brings the next older to the front; the last brings the victim.
    for (let way: u32 = 1, line = first.next; way < this.ways; way++, line = line.next) {
      swap(first, line);
      if (first.tag === tag) return true;
    }
    this.evictedDirty = first.dirty !== 0;
    this.evicted = (first.tag - 1) << this.offsetBits;
    first.tag = tag;
    first.readyAt = first.dirty = 0;
    return false;
  }

  private tagOf(address: u32): u32 {
    return (address >> this.offsetBits) + 1;
  }

  private setOf(address: u32): Line {
    return changetype<Line>(this.lines + ((address >> this.offsetBits) & this.setMask) * this.ways * LINE_BYTES);
  }
}

function swap(a: Line, b: Line): void {
  swapWords(changetype<usize>(a), changetype<usize>(b));
  swapWords(changetype<usize>(a) + 8, changetype<usize>(b) + 8);
  swapWords(changetype<usize>(a) + 16, changetype<usize>(b) + 16);
}

function swapWords(a: usize, b: usize): void {
  const kept = load<u64>(a);
  store<u64>(a, load<u64>(b));
  store<u64>(b, kept);
}
