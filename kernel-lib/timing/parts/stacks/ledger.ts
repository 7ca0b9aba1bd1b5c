import type { EventName } from "../../../model/counters.js";
import { STALLS } from "../../../model/cpi-stack.js";
import type { Block } from "../../../model/events.js";
import { LEDGER_COLUMNS, type LedgerColumn, stallColumn } from "../../../model/ledger.js";
import { type Arena, cell } from "../../../wasm/arena.js";
import { hold, min, type Variable } from "../../../wasm/builder.js";
import { GrowingArray } from "../../../wasm/growing-array.js";
import type { Operand, Value } from "../../../wasm/value.js";
import type { Core } from "../core/core.js";
import { isKind } from "../operation.js";
import type { Stream } from "../stream.js";

const ROW_BYTES = 8 * LEDGER_COLUMNS.length;

const offsetOf = (column: LedgerColumn): number => 8 * LEDGER_COLUMNS.indexOf(column);

/** Keeps a row of figures for each instruction of each block. It changes no time. */
export class Ledger {
  readonly #arena: Arena;
  readonly #stream: Stream;
  readonly #core: Core;
  /** Where each block's rows end. Rows never move. */
  readonly #directory: GrowingArray;
  readonly #row: Variable;
  readonly #previousRow: Variable;
  readonly #followsCall: Variable;
  readonly #blocks: { block: Block; start: number }[] = [];

  constructor(arena: Arena, stream: Stream, core: Core) {
    this.#arena = arena;
    this.#stream = stream;
    this.#core = core;
    this.#directory = new GrowingArray(arena, 4);
    this.#row = arena.register("u32");
    this.#previousRow = arena.register("u32");
    this.#followsCall = arena.register("u32");
  }

  /** Run by the host before each batch. */
  learn(blocks: readonly Block[]): void {
    this.#directory.reserve(blocks.length);
    for (const block of blocks.slice(this.#blocks.length)) {
      const bytes = ROW_BYTES * block.instructions.length;
      const start = this.#arena.allocate(bytes);
      this.#arena.words[this.#directory.start / 4 + block.id] = start + bytes;
      this.#blocks.push({ block, start });
    }
  }

  /** Run by the host: shows each row that is not empty, in the order of LEDGER_COLUMNS, and empties it. */
  collect(take: (block: Block, place: number, figures: number[]) => void): void {
    const { bytes, words } = this.#arena;
    const figureAt = (address: number): number => words[address / 4] + 2 ** 32 * words[address / 4 + 1];
    // A branch from before the last collection may since have been given its misprediction's cycles.
    const [runs, gaps] = [offsetOf("instructions"), offsetOf("branchesStall")];
    for (const { block, start } of this.#blocks) {
      for (let place = 0; place < block.instructions.length; place++) {
        const row = start + place * ROW_BYTES;
        if (figureAt(row + runs) === 0 && figureAt(row + gaps) === 0) continue;
        const figures = LEDGER_COLUMNS.map((_, column) => figureAt(row + 8 * column));
        take(block, place, figures);
        bytes.fill(0, row, row + ROW_BYTES);
      }
    }
  }

  /** Makes the stream's next instruction the one at hand. */
  turnToNext(): void {
    const { block, operation } = this.#stream;
    this.#row.set(cell("u32", 0, this.#directory.addressOf(block)).minus(operation.toEnd.times(ROW_BYTES)));
  }

  /** Notes the next instruction, which `pass` takes through the pipeline. */
  follow(pass: () => void): void {
    const [committed, robCycles] = [hold(this.#core.committed), hold(this.#core.robCycles)];
    this.turnToNext();
    pass();
    this.count("instructions", 1);
    this.count("cycles", this.#core.committed.minus(committed));
    this.count("robCycles", this.#core.robCycles.minus(robCycles));
    this.count("calls", this.#followsCall);
    this.#followsCall.set(0);
    this.#previousRow.set(this.#row);
  }

  /** Adds to a figure of the instruction at hand. */
  count(column: LedgerColumn, amount: Operand): void {
    cell("u64", offsetOf(column), this.#row).add(amount);
  }

  /** The same for what the model tallies. It counts loads and stores for several instructions at once. */
  tallied(event: EventName, times: Operand): void {
    if (event !== "loads" && event !== "stores") this.count(event, times);
  }

  /** The instruction at hand is a load or a store. */
  accessed(): void {
    const isStore = hold(isKind(this.#stream.operation.kind, "store"));
    this.count("stores", isStore);
    this.count("loads", isStore.is(0));
  }

  /** `stall` is 8 times an index in STALLS. */
  stalled(stall: Operand, cycles: Value): void {
    cell("u64", offsetOf(stallColumn(STALLS[0])), this.#row.plus(stall)).add(cycles);
  }

  /** After a control instruction. */
  resolved(): void {
    this.#followsCall.set(isKind(this.#stream.operation.kind, "call", "indirectCall"));
  }

  /** The instruction at hand follows a misprediction, and has `idle` cycles with no other cause. Those are the branch's. */
  chargeBranch(gap: Value, idle: Value): void {
    const moved = hold(min(gap, idle));
    const ownCycles = cell("u64", offsetOf("cycles"), this.#row);
    ownCycles.set(ownCycles.minus(moved));
    cell("u64", offsetOf("cycles"), this.#previousRow).add(moved);
    cell("u64", offsetOf("branchesStall"), this.#previousRow).add(gap);
  }
}
