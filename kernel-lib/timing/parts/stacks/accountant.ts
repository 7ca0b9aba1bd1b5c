import { STACK_COUNTS, type StackCount, type StackCounts, type Stall, STALLS } from "../../../model/cpi-stack.js";
import { type Arena, cell, type Fields } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, min, rarely, repeat, type Variable, when } from "../../../wasm/builder.js";
import { as64, type Operand, pick, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { Core } from "../core/core.js";
import { isKind, type Operation } from "../operation.js";
import type { Outlook } from "../outlook.js";
import type { Ledger } from "./ledger.js";
import { SOURCES, Waits } from "./waits.js";

/** A difference that stops at 0. */
const less = (from: Value, amount: Value): Value => max(from, amount).minus(amount);

/** Later than any commit. */
const NEXT_INSTRUCTION = -1;

const offsetOf = (stall: Stall): number => 8 * STALLS.indexOf(stall);

/** When an instruction entered the pipeline and committed, and the same for the one before it. */
type Times = Core["before"] & Pick<Core, "before">;

export interface Accounts {
  stalls: Record<Stall, number>;
  counts: StackCounts;
}

/** Puts cycles down to their causes, by the rules under "CPI stacks" in docs/machines.md. It changes no time. */
export class Accountant {
  /** What the instruction at hand has waited for. */
  readonly data: Waits;
  readonly code: Waits;
  /** Instructions need explaining while the one before them commits earlier than this. Most need none. */
  readonly #watchUntil: Variable;
  readonly #followsMisprediction: Variable;
  readonly #arena: Arena;
  readonly #core: Core;
  readonly #totals: number;
  readonly #counts: number;
  /** How long store sets held the instruction at hand back. */
  readonly #held: Variable | undefined;
  /** The latest store that missed: the offset of its source's total, and when it can hold up no other. */
  readonly #store: Record<"source" | "until", Variable>;
  /** The latest stalls for data, as many as there can be within the reorder buffer. */
  readonly #dataStallAt: (place: Value) => Fields<"end" | "length">;
  readonly #dataStalls: Variable;
  readonly #hardware: Hardware;
  readonly #ledger: Ledger | undefined;

  /** A ledger is told all that is added to the totals. */
  constructor(arena: Arena, hardware: Hardware, core: Core, ledger?: Ledger) {
    const count = (name: StackCount, times: Operand = 1): void => this.#count(name, times);
    const watch = (): void => this.#watchUntil.set(NEXT_INSTRUCTION);
    this.data = new Waits(arena, hardware, count, watch);
    this.code = new Waits(arena, hardware, count, watch);
    this.#watchUntil = arena.variable("u64");
    this.#followsMisprediction = arena.variable("u32");
    this.#arena = arena;
    this.#core = core;
    this.#totals = arena.allocate(8 * STALLS.length);
    this.#counts = arena.allocate(8 * STACK_COUNTS.length);
    this.#held = hardware.storeSets && arena.variable("u64");
    this.#store = { source: arena.variable("u32"), until: arena.variable("u64") };
    this.#dataStallAt = arena.ring(hardware.core.rob, { end: "u64", length: "u64" });
    this.#dataStalls = arena.variable("u32");
    this.#hardware = hardware;
    this.#ledger = ledger;
  }

  /** Run by the host: the cycles and the counts since it last asked. */
  take(): Accounts {
    return { stalls: this.#takeFrom(this.#totals, STALLS), counts: this.#takeFrom(this.#counts, STACK_COUNTS) };
  }

  /** The access at hand issues this many cycles later than if the core knew which stores it depends on. */
  heldBack({ kind }: Operation, cycles: Value): void {
    this.#held?.set(cycles);
    this.#count("heldLoads", cycles.isNot(0).and(isKind(kind, "store").is(0)));
    this.#watchIf(cycles.isNot(0));
  }

  /** After a control instruction. */
  resolved(mispredicted: Value): void {
    this.#followsMisprediction.set(mispredicted);
    this.#watchIf(mispredicted);
  }

  /** After each instruction. */
  committed(operation: Operation): void {
    when(rarely(this.isWatchingAfter(this.#core.before.committed)), () => this.explain(operation, this.#core));
  }

  /** If not, an instruction that follows a commit at this cycle or later has nothing to explain. */
  isWatchingAfter(cycle: Value): Value {
    return this.#watchUntil.above(cycle);
  }

  explain({ kind }: Operation, times: Times): void {
    const stalled = hold(less(times.committed, times.before.committed.plus(1)));
    const [idle, held] = [hold(stalled), this.#held];
    // First, since a miss that was not held back would have overlapped those before it.
    if (held) this.#blame(offsetOf("storeSets"), held, idle);
    held?.set(0);
    when(
      isKind(kind, "store"),
      () => this.#explainStore(idle, times),
      () => when(this.data.any, () => this.#explainLoad(idle)),
    );
    this.#keepDataStall(stalled.minus(idle), times);
    const forCode = hold(idle);
    when(this.code.any, () => {
      this.#blame(offsetOf("fetch"), this.code.for("l2", "l3", "memory"), idle);
      this.#blame(offsetOf("tlbs"), this.code.for("tlbs"), idle);
      this.code.clear();
    });
    when(this.#followsMisprediction, () => this.#explainMisprediction(forCode.minus(idle), idle, times));
    this.data.clear();
    this.#followsMisprediction.set(0);
    this.#watchUntil.set(this.#store.until);
  }

  /** Between two instructions there are no waits to tell of. */
  describe(outlook: Outlook): void {
    const [{ entered, committed }, { source, until }, { dtlb, core }] = [this.#core, this.#store, this.#hardware];
    outlook.values(this.#followsMisprediction);
    outlook.times(entered, max(until, committed));
    // A miss that takes no time leaves the source of an earlier one in place.
    const isSourceKept = dtlb.missLatency === 0 && !dtlb.perfect;
    outlook.values(isSourceKept ? source : pick(until.above(committed), source, 0));
    forEachBelow(core.rob, (back) => {
      const { end, length } = this.#dataStallAt(this.#dataStalls.minus(back.plus(1)));
      outlook.times(max(end, entered));
      outlook.values(pick(end.above(entered), length, 0));
    });
  }

  #watchIf(condition: Value): void {
    this.#watchUntil.set(pick(condition, as64(NEXT_INSTRUCTION), this.#watchUntil));
  }

  #takeFrom<Name extends string>(start: number, names: readonly Name[]): Record<Name, number> {
    const { bytes } = this.#arena;
    const totals = names.map((name, index) => [name, bytes.readUIntLE(start + 8 * index, 6)]);
    bytes.fill(0, start, start + 8 * names.length);
    return Object.fromEntries(totals);
  }

  #count(name: StackCount, times: Operand): void {
    cell("u64", this.#counts + 8 * STACK_COUNTS.indexOf(name)).add(times);
    this.#ledger?.count(name, times);
  }

  /** Moves at most so many of the idle cycles to the total at an offset. */
  #blame(offset: Operand, most: Value, idle: Variable): void {
    const cycles = hold(min(idle, most));
    cell("u64", this.#totals, offset).add(cycles);
    this.#ledger?.stalled(offset, cycles);
    idle.set(idle.minus(cycles));
  }

  #explainLoad(idle: Variable): void {
    for (const source of SOURCES) this.#blame(offsetOf(source), this.data.for(source), idle);
  }

  /** A store does not wait for its own line, but may for the room that an older one takes up. */
  #explainStore(idle: Variable, times: Times): void {
    const { source, until } = this.#store;
    const { issueDelay = 0, commitDelay = 0 } = this.#hardware.core;
    when(this.#followsMisprediction.is(0), () => this.#blame(source, less(until, times.before.committed), idle));
    when(this.data.any, () => {
      for (const one of SOURCES.toReversed()) when(this.data.for(one).isNot(0), () => source.set(offsetOf(one)));
      const drained = times.committed.plus(this.data.for(...SOURCES));
      until.set(max(until, drained.plus(2 + issueDelay + commitDelay)));
    });
  }

  #keepDataStall(cycles: Value, times: Times): void {
    when(cycles.isNot(0), () => {
      const { end, length } = this.#dataStallAt(this.#dataStalls);
      length.set(cycles);
      end.set(times.committed);
      this.#dataStalls.add(1);
    });
  }

  /** The gap between the branch and the instruction after it, but for the cycles of it that have another cause. */
  #explainMisprediction(forCode: Value, idle: Value, times: Times): void {
    const [from, to] = [times.before.entered, times.entered];
    const [explained, place] = [hold(as64(forCode)), hold(this.#dataStalls)];
    const { end, length } = this.#dataStallAt(place);
    repeat((leaveIf) => {
      place.add(-1);
      leaveIf(from.atLeast(end).or(this.#dataStalls.minus(place).above(this.#hardware.core.rob)));
      explained.add(less(min(end, to), max(from, end.minus(length))));
    });
    const gap = hold(less(to.minus(from), explained.plus(1)));
    cell("u64", this.#totals, offsetOf("branches")).add(gap);
    this.#ledger?.chargeBranch(gap, idle);
  }
}
