import type { EventBatch } from "../trace/events.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure, hold, min, repeatWhile, type Variable, when } from "../wasm/builder.js";
import type { Procedure } from "../wasm/module.js";
import { as32, type Value } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import { Bus } from "./parts/bus.js";
import { Core } from "./parts/core.js";
import { Hierarchy } from "./parts/hierarchy.js";
import { transfersControl } from "./parts/operation.js";
import { branchPredictor, type Predictor } from "./parts/predictor.js";
import { Stream } from "./parts/stream.js";
import { Tally } from "./parts/tally.js";
import { type Timer, timerFor, UNTIMED } from "./parts/timers.js";

/**
 * One machine, fed with the batches of one event source. Its parts generate WebAssembly for this very machine (see
 * wasm/builder.ts), so every size and latency is a constant there.
 */
export class TimingModel {
  /** Shows the next instructions to the caches, TLBs and predictor, and takes no time. */
  readonly warm: (instructions: number) => void;
  /** Empties the pipeline, as a gap in detailed simulation does. */
  readonly drain: () => void;
  readonly #detail: Procedure;

  readonly #arena: Arena = new Arena();
  readonly #tally: Tally = new Tally(this.#arena);
  readonly #elapsed: number = this.#arena.allocate(8);
  readonly #robCycles: number = this.#arena.allocate(8);
  /** One more than the line of the last instruction. */
  readonly #codeLine: Variable = this.#arena.variable("u32");
  readonly #codeChanges: Variable = this.#arena.variable("u64");
  readonly #codeLineBits: number;
  readonly #stream: Stream;
  readonly #hierarchy: Hierarchy;
  readonly #predictor: Predictor;

  constructor(hardware: Hardware) {
    const arena = this.#arena;
    const core = new Core(arena, hardware);
    const bus = new Bus(arena, hardware);
    this.#codeLineBits = Math.log2(hardware.l1i.lineBytes);
    this.#stream = new Stream(arena, hardware);
    this.#hierarchy = new Hierarchy(arena, hardware, this.#tally);
    this.#predictor = branchPredictor(arena, hardware.predictor);

    const drain = defineProcedure(arena.memory, () => core.drain());
    this.drain = () => drain(0);
    this.warm = defineProcedure(arena.memory, (instructions) => this.#warmLoop(hold(instructions)));
    this.#detail = defineProcedure(arena.memory, (instructions) => this.#detailLoop(hold(instructions), core, bus));
  }

  /** Events since they were last cleared, in the order of EVENT_NAMES. */
  get events(): Uint32Array {
    return this.#tally.counts;
  }

  /** Takes a batch, whose instructions must then all go through `warm` or `detail`. */
  load(batch: EventBatch): void {
    this.#stream.load(batch);
  }

  /** Times the next instructions. Returns the cycles from the last commit before them to their own last. */
  detail(instructions: number): number {
    this.#detail(instructions);
    return this.#arena.bytes.readUIntLE(this.#elapsed, 6);
  }

  /** The cycles that the instructions of the last `detail` spent in the reorder buffer. */
  get robCycles(): number {
    return this.#arena.bytes.readUIntLE(this.#robCycles, 6);
  }

  /**
   * Goes a cache line of instructions at a time. If no fetch has changed anything since an instruction was last reached,
   * the lines after it are still the newest of their sets, so it goes to the end of the block at once.
   */
  #warmLoop(left: Variable): void {
    const stream = this.#stream;
    const { operation } = stream;
    const changes = this.#codeChanges;
    const lastPc = hold(as32(0));
    // The last call may have stopped within a block, and detailed simulation does not count.
    changes.add(1);
    repeatWhile(left, () => {
      const length = hold(operation.blockLeft);
      when(operation.reachedAt.isNot(changes), () => {
        operation.reachedAt.set(changes);
        this.#hierarchy.accessCode(hold(operation.pc), UNTIMED, () => changes.add(1));
        length.set(operation.lineLeft);
      });
      length.set(min(length, left));
      left.set(left.minus(length));
      this.#warmData(length);
      stream.step(length.minus(1));
      lastPc.set(operation.pc);
      this.#moveOn(() => undefined);
    });
    this.#codeLine.set(this.#lineOf(lastPc));
  }

  #warmData(length: Value): void {
    const { operation } = this.#stream;
    const accesses = hold(operation.accesses.and(as32(1).shiftLeft(length).minus(1)));
    const writes = hold(operation.writes);
    const stores = hold(operation.stores.and(accesses).ones);
    this.#tally.count("stores", stores);
    this.#tally.count("loads", accesses.ones.minus(stores));
    repeatWhile(accesses, () => {
      const later = hold(accesses.and(accesses.minus(1)));
      this.#hierarchy.accessData(this.#stream.nextWord(), writes.and(accesses.xor(later)).isNot(0), UNTIMED);
      accesses.set(later);
    });
  }

  #detailLoop(left: Variable, core: Core, bus: Bus): void {
    const stream = this.#stream;
    const { operation } = stream;
    const elapsed = cell("u64", this.#elapsed);
    const timed = (cycle: Variable): Timer => timerFor(cycle, core.fetched, bus);
    elapsed.set(core.committed);
    core.robCycles.set(0);
    repeatWhile(left, () => {
      core.fetch();
      this.#onNewCodeLine(() =>
        core.awaitCode((cycle) => this.#hierarchy.accessCode(hold(operation.pc), timed(cycle))),
      );
      const completed = hold(core.committed);
      when(
        operation.accessBytes,
        () => {
          const address = stream.nextWord();
          completed.set(core.access(operation, address, (cycle) => this.#accessData(address, timed(cycle))));
        },
        () => completed.set(core.compute(operation)),
      );
      left.add(-1);
      this.#moveOn((taken, mispredicted) => core.redirect(taken, mispredicted, completed));
    });
    elapsed.set(core.committed.minus(elapsed));
    cell("u64", this.#robCycles).set(core.robCycles);
  }

  /** A fetch from the same line as the last is a hit that changes nothing. */
  #onNewCodeLine(fetch: () => void): void {
    const line = hold(this.#lineOf(this.#stream.operation.pc));
    when(line.isNot(this.#codeLine), () => {
      this.#codeLine.set(line);
      fetch();
    });
  }

  #lineOf(pc: Value): Value {
    return pc.shiftRight(this.#codeLineBits).plus(1);
  }

  #accessData(address: Value, timer: Timer): void {
    const { operation } = this.#stream;
    const isStore = hold(operation.stores.and(1));
    this.#tally.count("stores", isStore);
    this.#tally.count("loads", isStore.xor(1));
    this.#hierarchy.accessData(address, operation.writes.and(1), timer);
  }

  /** Goes on within the block, or through the predictor to the next one. */
  #moveOn(redirect: (taken: Value, mispredicted: Value) => void): void {
    const stream = this.#stream;
    const { operation } = stream;
    const leaveBlock = (): void => {
      const next = stream.nextWord();
      when(transfersControl(operation), () => {
        const mispredicted = hold(this.#predictor(operation, next).isNot(next));
        this.#tally.count("branches");
        this.#tally.count("mispredictions", mispredicted);
        redirect(next.isNot(operation.pc.plus(operation.bytes)), mispredicted);
      });
      stream.enterBlock();
    };
    when(operation.endsBlock, leaveBlock, () => stream.step(as32(1)));
  }
}
