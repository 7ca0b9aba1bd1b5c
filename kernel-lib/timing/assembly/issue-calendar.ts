import { Kind } from "./operation";
import { Ring } from "./ring";

/** Far more cycles than lie between two instructions in flight that could compete. */
const HORIZON = 8192;

// A cycle's free issue slots and units of each type are bytes of one word. Each byte counts down from its number plus
// 128, so that one subtraction books a slot and a unit, and one mask shows whether either ran out.
const SPARE: u64 = 0x8080_8080_8080_8080;
const ISSUE_SLOT: u64 = 1;

@unmanaged
class Cycle {
  number: i64;
  free: u64;
}

@unmanaged
class Demand {
  unit: u64;
  /** How many cycles the unit is busy: 1 if it is pipelined. */
  occupancy: i32;
  latency: i32;
}

/** Books issue slots and functional units. Instructions ask in program order, so the oldest has the first pick. */
@unmanaged
export class IssueCalendar {
  private cycles: Ring<Cycle> = new Ring<Cycle>(HORIZON);
  private demands: Ring<Demand> = new Ring<Demand>(Kind.Count);
  private allFree: u64;

  constructor(issueWidth: u64) {
    this.allFree = SPARE | issueWidth;
  }

  /** `unit` numbers the types of unit from 0 to 6. */
  describe(kind: Kind, unit: u64, units: u64, latency: i32, pipelined: bool): void {
    const shift = 8 * (unit + 1);
    const demand = this.demands.at(kind);
    demand.unit = (<u64>1) << shift;
    demand.occupancy = pipelined ? 1 : latency;
    demand.latency = latency;
    this.allFree |= units << shift;
  }

  latencyOf(kind: Kind): i64 {
    return this.demands.at(kind).latency;
  }

  /** Books the first possible cycle from `earliest` on, and returns it. */
  book(kind: Kind, earliest: i64): i64 {
    const demand = this.demands.at(kind);
    let cycle = demand.occupancy > 1 ? this.holdUnit(demand, earliest) : earliest;
    const wanted = demand.unit | ISSUE_SLOT;
    while (!this.has(cycle, wanted)) cycle++;
    this.take(cycle, wanted);
    return cycle;
  }

  /** Finds a cycle to issue in with the unit free for long enough after it, and books those later cycles. */
  private holdUnit(demand: Demand, earliest: i64): i64 {
    let start = earliest;
    for (let cycle = earliest; cycle < start + demand.occupancy; cycle++) {
      if (!this.has(cycle, cycle === start ? demand.unit | ISSUE_SLOT : demand.unit)) start = cycle + 1;
    }
    for (let cycle = start + 1; cycle < start + demand.occupancy; cycle++) this.take(cycle, demand.unit);
    return start;
  }

  private freeAt(cycle: i64): u64 {
    const entry = this.cycles.at(i32(cycle));
    return select(entry.free, this.allFree, entry.number === cycle);
  }

  private has(cycle: i64, wanted: u64): bool {
    return ((this.freeAt(cycle) - wanted) & SPARE) === SPARE;
  }

  private take(cycle: i64, wanted: u64): void {
    const entry = this.cycles.at(i32(cycle));
    entry.free = this.freeAt(cycle) - wanted;
    entry.number = cycle;
  }
}
