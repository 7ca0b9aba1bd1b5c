import { IssueCalendar } from "./issue-calendar";
import { Operation } from "./operation";
import { Ring } from "./ring";

@unmanaged
class Times {
  fetched: i64;
  dispatched: i64;
  committed: i64;
  private padding: i64;
}

@unmanaged
class Moment {
  cycle: i64;
}

/**
 * The pipeline, in one pass: each stage gives an instruction the first cycle that the instructions before it leave
 * possible. A limit of n a cycle, or of n entries, is a look at the instruction n places back.
 */
@unmanaged
export class Core {
  /** The cycle in which the newest instruction passed each stage. */
  fetched: i64 = 0;
  dispatched: i64 = 0;
  issued: i64 = 0;
  committed: i64 = 0;
  private history: Ring<Times>;
  private accessCommits: Ring<Moment>;
  private registers: Ring<Moment> = new Ring<Moment>(256);
  private instruction: i32 = 0;
  private access: i32 = 0;

  constructor(
    public calendar: IssueCalendar,
    private inOrder: bool,
    private fetchWidth: i32,
    private dispatchWidth: i32,
    private commitWidth: i32,
    private fetchQueue: i32,
    private reorderBuffer: i32,
    private loadStoreQueue: i32,
    private fetchLatency: i64,
    private mispredictPenalty: i64,
  ) {
    this.history = new Ring<Times>(
      1 + max(max(max(fetchWidth, dispatchWidth), max(commitWidth, fetchQueue)), reorderBuffer),
    );
    this.accessCommits = new Ring<Moment>(loadStoreQueue);
  }

  fetch(): i64 {
    return (this.fetched = max(
      this.fetched,
      max(this.back(this.fetchWidth).fetched + 1, this.back(this.fetchQueue).dispatched),
    ));
  }

  /** Holds up the instruction just fetched until its line is there. */
  awaitLine(arrival: i64): void {
    this.fetched = arrival - this.fetchLatency;
  }

  dispatch(accessesMemory: bool): i64 {
    let cycle = max(this.dispatched, this.fetched + this.fetchLatency);
    cycle = max(cycle, max(this.back(this.dispatchWidth).dispatched + 1, this.back(this.reorderBuffer).committed));
    if (accessesMemory) cycle = max(cycle, this.accessCommits.at(this.access - this.loadStoreQueue).cycle);
    return (this.dispatched = cycle);
  }

  issue(operation: Operation, notBefore: i64): i64 {
    const operands = max(
      max(this.readyAt(operation.source1), this.readyAt(operation.source2)),
      this.readyAt(operation.source3),
    );
    const earliest = max(max(this.dispatched + 1, notBefore), max(operands, select(this.issued, 0, this.inOrder)));
    return (this.issued = this.calendar.book(operation.kind, earliest));
  }

  commit(operation: Operation, completed: i64, notBefore: i64, accessesMemory: bool): i64 {
    this.registers.at(operation.destination).cycle = completed;
    this.registers.at(0).cycle = 0;
    const cycle = max(max(this.committed, notBefore), max(completed, this.back(this.commitWidth).committed) + 1);
    const times = this.history.at(this.instruction++);
    times.fetched = this.fetched;
    times.dispatched = this.dispatched;
    times.committed = cycle;
    if (accessesMemory) this.accessCommits.at(this.access++).cycle = cycle;
    return (this.committed = cycle);
  }

  /** After a control instruction: a taken one ends the cycle's fetching, and a wrong guess stops it until resolved. */
  redirect(taken: bool, mispredicted: bool, completed: i64): void {
    this.fetched = select(completed + this.mispredictPenalty, this.fetched + i64(taken), mispredicted);
  }

  /** Lets everything in flight finish before the next fetch, which is no sooner than `cycle`. */
  drain(cycle: i64): void {
    this.fetched = this.committed = max(this.committed, cycle);
  }

  private back(places: i32): Times {
    return this.history.at(this.instruction - places);
  }

  private readyAt(register: i32): i64 {
    return this.registers.at(register).cycle;
  }
}
