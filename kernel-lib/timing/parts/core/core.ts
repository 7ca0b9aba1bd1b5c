import { type Arena, cell, type Fields, type History } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, rarely, repeat, type Variable, when } from "../../../wasm/builder.js";
import { as32, as64, type Operand, pick, type Value } from "../../../wasm/value.js";
import { frontEndEntries, type Hardware } from "../../machine-type.js";
import { IssueCalendar } from "./issue-calendar.js";
import { IssueQueue } from "./issue-queue.js";
import { type OrderedQueue, orderedQueue } from "./ordered-queue.js";
import { isKind, type Operation, SCOREBOARD_BYTES } from "../operation.js";
import type { Outlook } from "../outlook.js";
import { StoreQueue } from "./store-queue.js";
import { StoreSets } from "./store-sets.js";

type Stage = "fetched" | "dispatched" | "committed";

/** Moves a cycle on from the start of a memory access to the arrival of its data. */
export type MemoryAccess = (cycle: Variable) => void;

/** A load to which a store forwards takes as long as a hit, wherever its line is. */
export const loadedAt = (forwardedAt: Value, ifHit: Value, arrival: Value): Value =>
  pick(forwardedAt.isNot(0), ifHit, arrival);

/** What an access asks of the store queue. */
export type Stores = Pick<StoreQueue, "forwardedAt" | "roomAt" | "add">;

interface AccessOptions {
  /** Is told by how many cycles store sets delay it. */
  heldBack?: (cycles: Value) => void;
  /** In place of the core's own. */
  stores?: Stores;
}

/** The times that a core with no optional queue keeps, for a memo to save and restore. */
export interface InFlight extends Record<Stage | "issued", Variable> {
  back(places: number): Fields<Stage>;
  readyAt(register: Value): Variable;
  calendar: IssueCalendar;
  lsq: OrderedQueue;
}

/**
 * The pipeline, in one pass: each stage gives an instruction the first cycle that the instructions before it leave
 * possible. A limit of n a cycle, or of n entries, is a look at the instruction n places back.
 *
 * It knows nothing of caches or predictors; whoever drives it says how long accesses take and which guesses were wrong.
 */
export class Core {
  /** The cycle in which the newest instruction passed each stage. */
  readonly fetched: Variable;
  readonly committed: Variable;
  /** The cycles that instructions have spent in the reorder buffer, for the driver to collect. */
  readonly robCycles: Variable;
  readonly stores: StoreQueue;
  /** Run by the host: forgets all but its stores, as if nothing had ever been timed. */
  readonly clear: () => void;
  readonly storeSets: StoreSets | undefined;
  readonly #dispatched: Variable;
  /** These two are kept only by a core that issues in order. */
  readonly #issued: Variable;
  readonly #issuedBefore: Variable;
  readonly #drainedAt: Variable;

  readonly #hardware: Hardware;
  readonly #calendar: IssueCalendar;
  readonly #readyAt: (register: Value) => Variable;
  readonly #instructions: History<Stage>;
  readonly #lsq: OrderedQueue;
  readonly #loadQueue: OrderedQueue | undefined;
  readonly #issueQueue: IssueQueue | undefined;
  /** How many instructions fit between fetch and dispatch. */
  readonly #frontEnd: number;
  /** How far back any stage looks. */
  readonly #remembered: number;

  constructor(arena: Arena, hardware: Hardware) {
    const { fetchWidth, dispatchWidth, commitWidth, rob, lsq, loadQueue, issueQueue } = hardware.core;
    this.stores = new StoreQueue(arena, hardware);
    this.#issueQueue = issueQueue ? new IssueQueue(arena, issueQueue) : undefined;
    const start = arena.allocate(0);
    this.#frontEnd = frontEndEntries(hardware);
    this.#remembered = Math.max(fetchWidth, dispatchWidth, commitWidth, this.#frontEnd, rob, 2);
    this.#instructions = arena.history(this.#remembered, { fetched: "u64", dispatched: "u64", committed: "u64" });
    const scoreboard = arena.allocate(SCOREBOARD_BYTES);
    this.fetched = arena.register("u64");
    this.committed = arena.register("u64");
    this.robCycles = arena.register("u64");
    this.#dispatched = arena.register("u64");
    this.#issued = arena.register("u64");
    this.#issuedBefore = arena.variable("u64");
    this.#drainedAt = arena.variable("u64");
    this.#hardware = hardware;
    this.#calendar = new IssueCalendar(arena, hardware);
    this.#readyAt = (register) => cell("u64", scoreboard, register);
    this.#lsq = orderedQueue(arena, lsq);
    this.#loadQueue = loadQueue ? orderedQueue(arena, loadQueue) : undefined;
    const end = arena.allocate(0);
    this.clear = () => void arena.bytes.fill(0, start, end);
    this.storeSets = hardware.storeSets && new StoreSets(arena, hardware.storeSets);
  }

  /** When the newest instruction left the last stage before commit that keeps the program's order. */
  get entered(): Value {
    return this.#hardware.core.order === "in-order" ? this.#issued : this.#dispatched;
  }

  /** After an instruction's commit: when the one before it entered, and committed. */
  get before(): Record<"entered" | "committed", Value> {
    const { dispatched, committed } = this.#back(2);
    return { entered: this.#hardware.core.order === "in-order" ? this.#issuedBefore : dispatched, committed };
  }

  get inFlight(): InFlight {
    return {
      ...{ fetched: this.fetched, dispatched: this.#dispatched, issued: this.#issued, committed: this.committed },
      back: (places) => this.#back(places),
      readyAt: this.#readyAt,
      calendar: this.#calendar,
      lsq: this.#lsq,
    };
  }

  fetch({ startsFetchBlock }: Operation): void {
    const { fetchWidth, fetchBytes } = this.#hardware.core;
    const inBlock = fetchBytes ? [this.#back(1).fetched.plus(startsFetchBlock)] : [];
    const room = this.#back(this.#frontEnd).dispatched;
    this.fetched.set(max(this.#back(fetchWidth).fetched.plus(1), room, ...inBlock, this.fetched));
  }

  /** Holds up the instruction just fetched until its line is there. */
  awaitCode(access: MemoryAccess): void {
    const cycle = hold(this.fetched);
    access(cycle);
    this.fetched.set(cycle.minus(this.#hardware.l1i.latency));
  }

  /** Takes an instruction that does not access memory to its commit. Returns when its result is ready. */
  compute(operation: Operation): Value {
    this.#dispatch();
    const cycle = this.#earliestIssue(operation);
    when(operation.unusual, () => {
      cycle.set(max(cycle, this.#readyAt(operation.source3)));
      when(rarely(operation.blocking), () => this.#calendar.holdUnit(cycle, operation.demand, operation.latency));
    });
    this.#issue(operation, cycle);
    this.#issueQueue?.add(cycle);
    cycle.add(operation.latency);
    this.#commit(operation, cycle);
    return cycle;
  }

  /** The same for a load, store or atomic. One cycle makes the address; a store then asks for its line at once. */
  access(operation: Operation, address: Value, access: MemoryAccess, options: AccessOptions = {}): Value {
    const { heldBack, stores = this.stores } = options;
    const { core, l1d } = this.#hardware;
    const [isLoad, isStore] = [isKind(operation.kind, "load"), isKind(operation.kind, "store")];
    this.#dispatch(...this.#roomForAccess(isLoad, isStore));
    const unhindered = this.storeSets && heldBack && this.#earliestIssue(operation);
    const predicted = this.storeSets ? [this.#predictDependence(this.storeSets, operation, address, isStore)] : [];
    const forwardedAt = hold(as64(0));
    when(isStore.is(0), () => forwardedAt.set(stores.forwardedAt(address, operation.accessBytes, this.#dispatched)));
    const cycle = this.#earliestIssue(operation, forwardedAt, ...predicted);
    if (unhindered) heldBack(hold(cycle.minus(max(unhindered, forwardedAt))));
    this.#issue(operation, cycle);
    if (!core.accessesStayQueued) this.#issueQueue?.add(cycle);
    cycle.add(1);
    const arrival = hold(cycle);
    if (core.lateStores) when(isStore, () => arrival.set(this.#commitCycle(cycle, stores.roomAt)));
    access(arrival);
    const loaded = loadedAt(forwardedAt, cycle.plus(l1d.latency), arrival);
    when(
      isLoad,
      () => {
        cycle.set(loaded);
        this.#commit(operation, cycle);
      },
      () => {
        cycle.set(pick(isStore, cycle, loaded));
        this.#commit(operation, cycle, stores.roomAt);
        stores.add(operation, address, cycle, max(this.committed, arrival));
        this.storeSets?.stored(operation.pc, cycle);
      },
    );
    if (core.accessesStayQueued) this.#issueQueue?.add(cycle);
    this.#lsq.add(this.committed);
    if (this.#loadQueue) when(isStore.is(0), () => this.#loadQueue?.add(this.committed));
    return cycle;
  }

  /** After a control instruction: a taken one ends the cycle's fetching, and a wrong guess stops it until resolved. */
  redirect(taken: Value, mispredicted: Value, resolved: Value): void {
    const { mispredictPenalty, squashWidth } = this.#hardware.core;
    this.fetched.set(pick(mispredicted, resolved.plus(mispredictPenalty), this.fetched.plus(taken)));
    if (squashWidth) when(mispredicted, () => this.#squash(resolved, squashWidth));
  }

  /** Lets everything in flight finish before the next fetch. */
  drain(): void {
    this.committed.set(max(this.committed, this.stores.emptyAt));
    this.fetched.set(this.committed);
    this.#drainedAt.set(this.committed);
  }

  describe(outlook: Outlook): void {
    forEachBelow(this.#remembered, (place) => outlook.times(...Object.values(this.#back(place.plus(1)))));
    // A squash looks back as far as the last drain.
    outlook.times(this.committed, max(this.#drainedAt.plus(1), this.#back(this.#remembered).dispatched));
    outlook.awaited(this.#issued);
    forEachBelow(SCOREBOARD_BYTES / 8, (register) => outlook.awaited(this.#readyAt(register.times(8))));
    for (const part of [this.#calendar, this.stores, this.#lsq, this.#loadQueue, this.#issueQueue, this.storeSets])
      part?.describe(outlook);
  }

  #back(places: Operand): Fields<Stage> {
    return this.#instructions.back(places);
  }

  /** No wrong path is run. It is taken to be as long as what was dispatched in as many busy cycles before the branch. */
  #squash(resolved: Value, width: number): void {
    const { rob } = this.#hardware.core;
    const [older, wrong] = [hold(as32(0)), hold(as32(0))];
    repeat((leaveIf) => {
      leaveIf(older.is(rob));
      leaveIf(resolved.atLeast(this.#back(older.plus(1)).committed));
      older.add(1);
    });
    const [cyclesLeft, later] = [hold(resolved.minus(this.#dispatched)), hold(this.#dispatched)];
    repeat((leaveIf) => {
      leaveIf(older.plus(wrong).is(rob));
      const cycle = hold(this.#back(wrong.plus(1)).dispatched);
      cyclesLeft.set(cyclesLeft.minus(cycle.isNot(later)));
      leaveIf(cyclesLeft.is(0).or(this.#drainedAt.atLeast(cycle)));
      later.set(cycle);
      wrong.add(1);
    });
    this.fetched.add(wrong.shiftRight(Math.log2(width)));
  }

  #roomForAccess(isLoad: Value, isStore: Value): Value[] {
    const { storeQueue } = this.#hardware.core;
    const unless = (isExempt: Value, room?: Value): Value[] => (room ? [pick(isExempt, as64(0), room)] : []);
    return [
      this.#lsq.roomAt,
      ...unless(isStore, this.#loadQueue?.roomAt),
      ...unless(isLoad, storeQueue ? this.stores.fewerThanAt(storeQueue) : undefined),
    ];
  }

  /** When the predictor lets an access issue. A load that it lets pass a store to the same word is fetched again. */
  #predictDependence(storeSets: StoreSets, operation: Operation, address: Value, isStore: Value): Value {
    const { pc } = operation;
    storeSets.countAccess();
    when(isStore.is(0), () => {
      const store = this.stores.overtakenAt(address, this.#earliestIssue(operation, storeSets.readyAt(pc)));
      when(rarely(store.executedAt.isNot(0)), () => {
        storeSets.join(pc, store.pc);
        this.fetched.set(store.executedAt.plus(this.#hardware.core.mispredictPenalty));
        this.#dispatch();
      });
    });
    return storeSets.readyAt(pc);
  }

  #dispatch(...notBefore: Value[]): void {
    const { core, l1i } = this.#hardware;
    if (this.#issueQueue) notBefore.push(this.#issueQueue.roomAt);
    const room = max(this.#back(core.dispatchWidth).dispatched.plus(1), this.#back(core.rob).committed, ...notBefore);
    this.#dispatched.set(max(room, this.fetched.plus(l1i.latency + (core.frontEndDepth ?? 0)), this.#dispatched));
    this.#back(0).fetched.set(this.fetched);
    this.#back(0).dispatched.set(this.#dispatched);
  }

  #earliestIssue({ source1, source2 }: Operation, ...notBefore: Value[]): Variable {
    const order = this.#hardware.core.order === "in-order" ? [this.#issued] : [];
    const queued = this.#dispatched.plus(1 + (this.#hardware.core.issueDelay ?? 0));
    return hold(max(queued, ...notBefore, ...order, this.#readyAt(source2), this.#readyAt(source1)));
  }

  #issue(operation: Operation, cycle: Variable): void {
    this.#calendar.book(cycle, operation.demand);
    if (this.#hardware.core.order !== "in-order") return;
    this.#issuedBefore.set(this.#issued);
    this.#issued.set(cycle);
  }

  #commitCycle(completed: Value, ...notBefore: Value[]): Value {
    const { commitWidth, commitDelay } = this.#hardware.core;
    const reported = commitDelay ? completed.plus(commitDelay) : completed;
    return max(max(this.#back(commitWidth).committed, reported).plus(1), this.committed, ...notBefore);
  }

  #commit(operation: Operation, completed: Value, ...notBefore: Value[]): void {
    this.#readyAt(operation.destination).set(completed);
    this.committed.set(this.#commitCycle(completed, ...notBefore));
    this.#back(0).committed.set(this.committed);
    this.robCycles.add(this.committed.minus(this.#dispatched));
    this.#instructions.advance();
  }
}
