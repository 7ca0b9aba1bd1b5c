import type { EventBatch } from "../../model/events.js";
import { Arena, cell } from "../../wasm/arena.js";
import { defineProcedure, hold, min, repeatWhile, when } from "../../wasm/builder.js";
import type { Procedure } from "../../wasm/module.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { Core } from "../parts/core/core.js";
import { transfersControl } from "../parts/operation.js";
import { Stream } from "../parts/stream.js";
import { MISPREDICTED } from "./meanings.js";
import { Side } from "./signals.js";
import { type Outcomes, ToldMemory } from "./told-memory.js";

/** So many cycles pass between points that nothing of one is left for the next. */
const PAUSE = 2 ** 32;
const OUTCOME_BYTES = 4;

/**
 * The detailed model, told how each lookup turns out. Its code holds no size of a cache, TLB or predictor, so machines
 * that differ only in those share it.
 */
export class PointCore {
  readonly #arena: Arena = new Arena();
  readonly #stream: Stream;
  readonly #core: Core;
  readonly #memory: ToldMemory;
  readonly #outcomes: number;
  /** Words that the host sets or reads. */
  readonly #place: number = this.#arena.allocate(4);
  readonly #elapsed: number = this.#arena.allocate(8);
  readonly #run: Procedure;

  constructor(hardware: Hardware, longest: number) {
    const arena = this.#arena;
    this.#stream = new Stream(arena, hardware);
    this.#core = new Core(arena, hardware);
    this.#memory = new ToldMemory(arena, hardware, this.#core.fetched);
    this.#outcomes = arena.allocate(2 * OUTCOME_BYTES * longest);
    this.#run = defineProcedure(arena.memory, (count) => this.#loop(count));
  }

  /** Starts a point with an empty pipeline. */
  start(events: EventBatch, outcomes: Outcomes): void {
    this.#stream.load(events);
    this.#memory.startPoint(outcomes);
    const { words } = this.#arena;
    words.set(outcomes.ofPlaces, this.#outcomes / 4);
    words[this.#place / 4] = 0;
  }

  /** The cycles from the last commit before the next instructions to their own last. */
  time(instructions: number): number {
    this.#run(instructions);
    return this.#arena.bytes.readUIntLE(this.#elapsed, 6);
  }

  #loop(instructions: Value): void {
    const [core, stream, memory] = [this.#core, this.#stream, this.#memory];
    const { operation } = stream;
    const place = hold(cell("u32", this.#place));
    const outcomeAt = (offset: number): Value =>
      cell("u32", this.#outcomes + OUTCOME_BYTES * offset, place.times(OUTCOME_BYTES));
    when(place.is(0), () => {
      core.committed.add(PAUSE);
      core.drain();
    });
    const [before, completed, left] = [core.committed, core.committed, instructions].map(hold);

    const execute = (): void => {
      core.fetch(operation);
      const ofCode = { place: place.plus(Side.code), address: operation.pc, outcome: outcomeAt(Side.code) };
      when(ofCode.outcome, () => core.awaitCode(memory.code(ofCode)));
      const access = (): void => {
        const told = { place: place.plus(Side.data), address: stream.nextWord(), outcome: hold(outcomeAt(Side.data)) };
        completed.set(core.access(operation, told.address, memory.data(told)));
      };
      when(operation.accessBytes, access, () => completed.set(core.compute(operation)));
      place.add(2);
    };
    const leaveBlock = (): void => {
      const taken = stream.nextWord().isNot(operation.fallThrough);
      const mispredicted = outcomeAt(Side.data - 2).and(MISPREDICTED);
      when(transfersControl(operation.lastKind), () => core.redirect(taken, mispredicted, completed));
      stream.enterBlock();
    };
    repeatWhile(left, () => {
      const length = hold(min(operation.toEnd, left));
      const endsBlock = hold(length.is(operation.toEnd));
      const goPast = stream.mark(length);
      left.set(left.minus(length));
      stream.eachOperation(length, execute);
      when(endsBlock, leaveBlock, goPast);
    });
    cell("u32", this.#place).set(place);
    cell("u64", this.#elapsed).set(core.committed.minus(before));
  }
}
