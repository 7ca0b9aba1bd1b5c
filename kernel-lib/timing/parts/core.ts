import { type Arena, cell, type Fields, type History } from "../../wasm/arena.js";
import { hold, max, rarely, type Variable, when } from "../../wasm/builder.js";
import { as64, pick, type Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { IssueCalendar } from "./issue-calendar.js";
import { isKind, type Operation, SCOREBOARD_BYTES } from "./operation.js";
import { StoreQueue } from "./store-queue.js";

/** Moves a cycle on from the start of a memory access to the arrival of its data. */
export type MemoryAccess = (cycle: Variable) => void;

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
  readonly #dispatched: Variable;
  readonly #issued: Variable;

  readonly #hardware: Hardware;
  readonly #calendar: IssueCalendar;
  readonly #stores: StoreQueue;
  readonly #readyAt: (register: Value) => Variable;
  readonly #instructions: History<"fetched" | "dispatched" | "committed">;
  readonly #accesses: Variable;
  /** The memory access this many places before the newest. */
  readonly #accessBack: (places: number) => Fields<"committed">;

  constructor(arena: Arena, hardware: Hardware) {
    const { fetchWidth, dispatchWidth, commitWidth, fetchQueue, rob, lsq } = hardware.core;
    this.#instructions = arena.history(Math.max(fetchWidth, dispatchWidth, commitWidth, fetchQueue, rob), {
      fetched: "u64",
      dispatched: "u64",
      committed: "u64",
    });
    const accessHistory = arena.ring(lsq, { committed: "u64" });
    const scoreboard = arena.allocate(SCOREBOARD_BYTES);
    this.fetched = arena.register("u64");
    this.committed = arena.register("u64");
    this.robCycles = arena.register("u64");
    this.#dispatched = arena.register("u64");
    this.#issued = arena.register("u64");
    this.#hardware = hardware;
    this.#calendar = new IssueCalendar(arena, hardware);
    this.#stores = new StoreQueue(arena, hardware.core);
    this.#readyAt = (register) => cell("u64", scoreboard, register);
    this.#accesses = arena.variable("u32");
    this.#accessBack = (places) => accessHistory(this.#accesses.minus(places));
  }

  fetch(): void {
    const { fetchWidth, fetchQueue } = this.#hardware.core;
    this.fetched.set(max(this.#back(fetchWidth).fetched.plus(1), this.#back(fetchQueue).dispatched, this.fetched));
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
    cycle.add(operation.latency);
    this.#commit(operation, cycle);
    return cycle;
  }

  /** The same for a load, store or atomic. One cycle makes the address; a store then asks for its line at once. */
  access(operation: Operation, address: Value, access: MemoryAccess): Value {
    const { core, l1d } = this.#hardware;
    const isStore = isKind(operation.kind, "store");
    this.#dispatch(this.#accessBack(core.lsq).committed);
    const forwardedAt = hold(as64(0));
    when(isStore.is(0), () =>
      forwardedAt.set(this.#stores.forwardedAt(address, operation.accessBytes, this.#dispatched)),
    );
    const cycle = this.#earliestIssue(operation, forwardedAt);
    this.#issue(operation, cycle);
    cycle.add(1);
    const arrival = hold(cycle);
    access(arrival);
    const loaded = pick(forwardedAt.isNot(0), cycle.plus(l1d.latency), arrival);
    when(
      isKind(operation.kind, "load"),
      () => {
        cycle.set(loaded);
        this.#commit(operation, cycle);
      },
      () => {
        cycle.set(pick(isStore, cycle, loaded));
        this.#commit(operation, cycle, this.#stores.roomAt);
        this.#stores.add(address, operation.accessBytes, cycle, max(this.committed, arrival));
      },
    );
    this.#accessBack(0).committed.set(this.committed);
    this.#accesses.add(1);
    return cycle;
  }

  /** After a control instruction: a taken one ends the cycle's fetching, and a wrong guess stops it until resolved. */
  redirect(taken: Value, mispredicted: Value, resolved: Value): void {
    this.fetched.set(
      pick(mispredicted, resolved.plus(this.#hardware.core.mispredictPenalty), this.fetched.plus(taken)),
    );
  }

  /** Lets everything in flight finish before the next fetch. */
  drain(): void {
    this.committed.set(max(this.committed, this.#stores.emptyAt));
    this.fetched.set(this.committed);
  }

  #back(places: number): Fields<"fetched" | "dispatched" | "committed"> {
    return this.#instructions.back(places);
  }

  #dispatch(...notBefore: Value[]): void {
    const { core, l1i } = this.#hardware;
    const room = max(this.#back(core.dispatchWidth).dispatched.plus(1), this.#back(core.rob).committed, ...notBefore);
    this.#dispatched.set(max(room, this.fetched.plus(l1i.latency), this.#dispatched));
    this.#back(0).fetched.set(this.fetched);
    this.#back(0).dispatched.set(this.#dispatched);
  }

  #earliestIssue({ source1, source2 }: Operation, ...notBefore: Value[]): Variable {
    const order = this.#hardware.core.order === "in-order" ? [this.#issued] : [];
    return hold(max(this.#dispatched.plus(1), ...notBefore, ...order, this.#readyAt(source2), this.#readyAt(source1)));
  }

  #issue(operation: Operation, cycle: Variable): void {
    this.#calendar.book(cycle, operation.demand);
    if (this.#hardware.core.order === "in-order") this.#issued.set(cycle);
  }

  #commit(operation: Operation, completed: Value, ...notBefore: Value[]): void {
    this.#readyAt(operation.destination).set(completed);
    const earliest = max(this.#back(this.#hardware.core.commitWidth).committed, completed).plus(1);
    this.committed.set(max(earliest, this.committed, ...notBefore));
    this.#back(0).committed.set(this.committed);
    this.robCycles.add(this.committed.minus(this.#dispatched));
    this.#instructions.advance();
  }
}
