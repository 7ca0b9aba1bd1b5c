import { newHash } from "../base/hash.js";
import type { EventBatch } from "../model/events.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure } from "../wasm/builder.js";
import type { Procedure } from "../wasm/module.js";
import type { Value } from "../wasm/value.js";
import type { Assembly } from "./assembly.js";
import { detailLoop } from "./detail-loop.js";
import type { Hardware } from "./machine-type.js";
import { canBeMemoised } from "./mechanisms.js";
import { Budget } from "./memo/budget.js";
import { Memo } from "./memo/memo.js";
import { Core } from "./parts/core/core.js";
import { missPath, UNTIMED } from "./parts/memory/timers.js";
import { Outlook } from "./parts/outlook.js";
import { Accountant } from "./parts/stacks/accountant.js";
import { Ledger } from "./parts/stacks/ledger.js";
import { type Rider, Walker } from "./parts/walker.js";
import { TypedParts } from "./typed/typed-parts.js";

export interface ModelOptions {
  keepsAccounts?: boolean;
  /** Needs `keepsAccounts`. */
  keepsLedger?: boolean;
  /** It will take its state from another model, and must then be given the answers of that one's typed parts. */
  isCopy?: boolean;
  /** When a memo is used, and how large it may grow. Neither changes a result. */
  budget?: Pick<Budget, keyof Budget>;
  memoBytes?: number;
}

/** Offsets of the totals of one call of `detail`. */
const Total = { cycles: 0, robCycles: 8, end: 16 } as const;

/**
 * One machine, fed with the batches of one event source. Its parts generate WebAssembly for this very machine (see
 * wasm/builder.ts), so every size and latency is a constant there.
 */
export class TimingModel {
  readonly arena: Arena = new Arena();
  readonly #totals: number = this.arena.allocate(Total.end);
  /** Only if the model is to say where the cycles go. */
  readonly accountant: Accountant | undefined;
  /** Only if it is to say that for each instruction of the program's text. */
  readonly ledger: Ledger | undefined;
  readonly typed: TypedParts;
  readonly #walker: Walker;
  readonly #core: Core;
  readonly #assembly: Assembly;
  readonly #outlook: Outlook;
  readonly #coreStart: number;
  readonly #stateEnd: number;
  readonly #memoBytes: number | undefined;
  /** Undefined while no memo may be used. */
  #budget: ModelOptions["budget"];
  // Each is made when it is first needed.
  #memo: Memo | undefined;
  #warm: Procedure | undefined;
  #detail: Procedure | undefined;
  #drain: Procedure | undefined;
  #describe: Procedure | undefined;

  constructor(hardware: Hardware, options: ModelOptions = {}) {
    const { keepsAccounts = false, keepsLedger = false, isCopy = false, budget = new Budget() } = options;
    const { arena } = this;
    this.typed = new TypedParts({ isCopy });
    const walker = (this.#walker = new Walker(arena, hardware, { typed: this.typed }));
    this.#coreStart = arena.allocate(0);
    const core = (this.#core = new Core(arena, hardware));
    const path = missPath(arena, hardware);
    this.#stateEnd = arena.allocate(0);
    const ledger = (this.ledger = keepsLedger ? new Ledger(arena, walker.stream, core) : undefined);
    const accountant = (this.accountant = keepsAccounts ? new Accountant(arena, hardware, core, ledger) : undefined);
    const totals = {
      cycles: cell("u64", this.#totals + Total.cycles),
      robCycles: cell("u64", this.#totals + Total.robCycles),
    };
    this.#assembly = { hardware, walker, core, missPath: path, accountant, ledger, totals };
    this.#outlook = new Outlook(core.fetched);
    this.#budget = canBeMemoised(hardware) && !keepsLedger && !isCopy ? budget : undefined;
    this.#memoBytes = options.memoBytes;
  }

  /** Events since they were last cleared, in the order of EVENT_NAMES. */
  get events(): Uint32Array {
    return this.#walker.tally.counts;
  }

  /** Of its caches, TLBs, predictor and pipeline. */
  get stateBytes(): number {
    return this.#stateEnd - this.#walker.partsStart;
  }

  /** The accesses since its store sets were last cleared. */
  get sinceClearing(): number {
    return this.#core.storeSets?.accesses ?? 0;
  }

  /** For a copy: takes the state of another model of the same machine. */
  becomeLike(other: TimingModel): void {
    const start = this.#walker.partsStart;
    other.#memo?.handBack();
    other.arena.bytes.copy(this.arena.bytes, start, start, this.#stateEnd);
  }

  /** A copy of its caches, TLBs and predictor. */
  warmedParts(): Buffer {
    return Buffer.from(this.arena.bytes.subarray(this.#walker.partsStart, this.#coreStart));
  }

  /** A copy of the rest: its pipeline and its bus. */
  coreState(): Buffer {
    this.#memo?.handBack();
    return Buffer.from(this.arena.bytes.subarray(this.#coreStart, this.#stateEnd));
  }

  /** For a copy: goes on from a core of its own, and from parts that have only been warmed, with so many accesses. */
  resume(parts: Buffer, core: Buffer, accesses: number): void {
    parts.copy(this.arena.bytes, this.#walker.partsStart);
    core.copy(this.arena.bytes, this.#coreStart);
    this.#core.storeSets?.resumeAfter(accesses);
  }

  /**
   * A hash of its outlook and of its warmed parts. If another model's is the same, so will all their later cycles be.
   * A memo forgets some times that the core keeps, so both should have timed their last unit `withoutMemo`.
   */
  prospects(): string {
    const [outlook, parts] = [this.#outlook, this.warmedParts()];
    const { bus, registers } = this.#assembly.missPath;
    this.#memo?.handBack();
    this.#describe ??= defineProcedure(this.arena.memory, () => {
      for (const part of [this.#walker, this.#core, bus, ...Object.values(registers), this.accountant])
        part?.describe(outlook);
    });
    this.#describe(0);
    const hash = newHash().update(BigInt64Array.from(outlook.told.splice(0)));
    hash.update(this.arena.bytes.subarray(this.#walker.partsStart, this.#coreStart));
    // Describing has wiped their times.
    parts.copy(this.arena.bytes, this.#walker.partsStart);
    return hash.digest("hex");
  }

  withoutMemo(time: () => void): void {
    const budget = this.#budget;
    this.#budget = undefined;
    time();
    this.#budget = budget;
  }

  /** Takes a batch, whose instructions must then all go through `warm` or `detail`. */
  load(batch: EventBatch): void {
    this.#walker.stream.load(batch);
    this.ledger?.learn(batch.blocks);
    for (const rider of this.#walker.riders) rider.learn(batch.blocks);
  }

  /** The pipeline goes on as if this had not been there. */
  leadIn(batch: EventBatch): void {
    this.#walker.leadIn(batch);
  }

  /** Shows a rider, which must live in this model's arena, all that is loaded from now on. */
  carry(rider: Rider): void {
    this.#walker.riders.push(rider);
    this.#memo?.handBack();
    this.#warm = this.#detail = this.#memo = undefined;
  }

  /** Shows the next instructions to the caches, TLBs and predictor, and takes no time. */
  warm(instructions: number): void {
    (this.#warm ??= defineProcedure(this.arena.memory, (count) => this.#warmLoop(count)))(instructions);
  }

  /** Times the next instructions. Returns the cycles from the last commit before them to their own last. */
  detail(instructions: number): number {
    const budget = this.#budget;
    this.arena.words.fill(0, this.#totals / 4, (this.#totals + Total.end) / 4);
    if (budget?.allowsMemo) {
      this.#memo ??= new Memo(this.arena, this.#assembly, this.#memoBytes);
      budget.timedByMemo(instructions, this.#memo.time(instructions));
    } else {
      this.#memo?.handBack();
      (this.#detail ??= defineProcedure(this.arena.memory, (count) => this.#detailLoop(count)))(instructions);
      budget?.timedByCore(instructions);
    }
    return this.#totalAt(Total.cycles);
  }

  /** The cycles that the instructions of the last `detail` spent in the reorder buffer. */
  get robCycles(): number {
    return this.#totalAt(Total.robCycles);
  }

  /** Empties the pipeline, as a gap in detailed simulation does. */
  drain(): void {
    this.#memo?.handBack();
    (this.#drain ??= defineProcedure(this.arena.memory, () => this.#core.drain()))(0);
  }

  #totalAt(offset: number): number {
    const [{ words }, low] = [this.arena, (this.#totals + offset) / 4];
    return words[low] + 2 ** 32 * words[low + 1];
  }

  #warmLoop(instructions: Value): void {
    const walker = this.#walker;
    const access = (address: Value, writes: Value, pc: Value): void => {
      this.#core.storeSets?.countAccess();
      walker.hierarchy.accessData(address, writes, UNTIMED, pc);
    };
    walker.walk(instructions, { stretch: (stretch) => walker.eachAccess(stretch, access) });
  }

  /** Warming counts events too, but those are no instruction's. */
  #detailLoop(instructions: Value): void {
    this.#walker.tally.copying(
      (event, times) => this.ledger?.tallied(event, times),
      () => detailLoop(this.#assembly, instructions),
    );
  }
}
