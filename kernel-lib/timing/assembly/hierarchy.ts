import { Bus } from "./bus";
import { Cache } from "./cache";
import { count, Event } from "./counters";

/**
 * A TLB and a first-level cache in front of the shared L2. `access` decides hits and misses in program order, which is
 * all that warming needs; `arrival` then says how long they take.
 */
@unmanaged
export class MemoryPath {
  private tlbHit: bool = true;
  private l1Hit: bool = true;
  private l2Hit: bool = true;
  private writeBacks: u32 = 0;

  constructor(
    private tlb: Cache,
    public l1: Cache,
    private l2: Cache,
    private bus: Bus,
    private tlbMiss: Event,
    private l1Miss: Event,
  ) {}

  access(address: u32, writes: bool): void {
    if (!(this.tlbHit = this.tlb.access(address))) count(this.tlbMiss);
    if (!(this.l1Hit = this.l1.access(address))) this.refill(address);
    this.l1.line.dirty |= u64(writes);
  }

  /** When the data of the last access is there, if it starts at `cycle`. No later access will start before `now`. */
  arrival(cycle: i64, now: i64): i64 {
    const tlb = this.tlb;
    const translated = this.tlbHit ? tlb.line.arrival(cycle) : tlb.line.fill(cycle, cycle + tlb.latency);
    const checked = translated + this.l1.latency;
    return this.l1Hit ? this.l1.line.arrival(checked) : this.l1.line.fill(checked, this.arrivalFromL2(checked, now));
  }

  private refill(address: u32): void {
    count(this.l1Miss);
    this.writeBacks = 0;
    if (this.l1.evictedDirty) {
      const copy = this.l2.find(this.l1.evicted);
      if (copy) copy.dirty = 1;
      else this.writeBacks++;
    }
    if (!(this.l2Hit = this.l2.access(address))) {
      count(Event.L2Miss);
      this.writeBacks += u32(this.l2.evictedDirty);
    }
    count(Event.WriteBack, this.writeBacks);
  }

  private arrivalFromL2(cycle: i64, now: i64): i64 {
    const checked = cycle + this.l2.latency;
    const arrival = this.l2Hit
      ? this.l2.line.arrival(checked)
      : this.l2.line.fill(checked, this.bus.read(checked, now));
    for (let pending = this.writeBacks; pending > 0; pending--) this.bus.write(arrival, now);
    return arrival;
  }
}
