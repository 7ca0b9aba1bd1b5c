import { newHash } from "../base/hash.js";
import type { EventBatch } from "../model/events.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure, hold, type Variable, when } from "../wasm/builder.js";
import type { Procedure } from "../wasm/module.js";
import type { Value } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import { Accountant } from "./parts/stacks/accountant.js";
import { Core } from "./parts/core/core.js";
import { type MissPath, missPath, type Timer, timerFor, UNTIMED } from "./parts/memory/timers.js";
import type { Line } from "./parts/memory/set-table.js";
import { Outlook } from "./parts/outlook.js";
import { Ledger } from "./parts/stacks/ledger.js";
import type { Waits } from "./parts/stacks/waits.js";
import { type Rider, Walker } from "./parts/walker.js";
import { TypedParts } from "./typed/typed-parts.js";

interface ModelOptions {
  keepsAccounts?: boolean;
  /** Needs `keepsAccounts`. */
  keepsLedger?: boolean;
  /** It will take its state from another model, and must then be given the answers of that one's typed parts. */
  isCopy?: boolean;
}

/**
 * One machine, fed with the batches of one event source. Its parts generate WebAssembly for this very machine (see
 * wasm/builder.ts), so every size and latency is a constant there.
 */
export class TimingModel {
  readonly arena: Arena = new Arena();
  readonly #elapsed: number = this.arena.allocate(8);
  readonly #robCycles: number = this.arena.allocate(8);
  /** Only if the model is to say where the cycles go. */
  readonly accountant: Accountant | undefined;
  /** Only if it is to say that for each instruction of the program's text. */
  readonly ledger: Ledger | undefined;
  readonly typed: TypedParts;
  readonly #walker: Walker;
  readonly #core: Core;
  readonly #missPath: MissPath;
  readonly #outlook: Outlook;
  readonly #coreStart: number;
  readonly #stateEnd: number;
  // Each is generated when it is first needed.
  #warm: Procedure | undefined;
  #detail: Procedure | undefined;
  #drain: Procedure | undefined;
  #describe: Procedure | undefined;

  constructor(hardware: Hardware, { keepsAccounts = false, keepsLedger = false, isCopy = false }: ModelOptions = {}) {
    this.typed = new TypedParts({ isCopy });
    this.#walker = new Walker(this.arena, hardware, { typed: this.typed });
    this.#coreStart = this.arena.allocate(0);
    this.#core = new Core(this.arena, hardware);
    this.#missPath = missPath(this.arena, hardware);
    this.#outlook = new Outlook(this.#core.fetched);
    this.#stateEnd = this.arena.allocate(0);
    this.ledger = keepsLedger ? new Ledger(this.arena, this.#walker.stream, this.#core) : undefined;
    this.accountant = keepsAccounts ? new Accountant(this.arena, hardware, this.#core, this.ledger) : undefined;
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

  /** Copies the state of another model of the same machine. */
  becomeLike(other: TimingModel): void {
    const start = this.#walker.partsStart;
    other.arena.bytes.copy(this.arena.bytes, start, start, this.#stateEnd);
  }

  /** A copy of its caches, TLBs and predictor. */
  warmedParts(): Buffer {
    return Buffer.from(this.arena.bytes.subarray(this.#walker.partsStart, this.#coreStart));
  }

  /** A copy of the rest: its pipeline and its bus. */
  coreState(): Buffer {
    return Buffer.from(this.arena.bytes.subarray(this.#coreStart, this.#stateEnd));
  }

  /** Goes on from a core of its own, and from parts like its own that have only been warmed, with so many accesses. */
  resume(parts: Buffer, core: Buffer, accesses: number): void {
    parts.copy(this.arena.bytes, this.#walker.partsStart);
    core.copy(this.arena.bytes, this.#coreStart);
    this.#core.storeSets?.resumeAfter(accesses);
  }

  /** A hash of its outlook and of its warmed parts. If another model's is the same, so will all their later cycles be. */
  prospects(): string {
    const [outlook, parts] = [this.#outlook, this.warmedParts()];
    const { bus, registers } = this.#missPath;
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
    this.#warm = this.#detail = undefined;
  }

  /** Shows the next instructions to the caches, TLBs and predictor, and takes no time. */
  warm(instructions: number): void {
    (this.#warm ??= defineProcedure(this.arena.memory, (count) => this.#warmLoop(count)))(instructions);
  }

  /** Times the next instructions. Returns the cycles from the last commit before them to their own last. */
  detail(instructions: number): number {
    (this.#detail ??= defineProcedure(this.arena.memory, (count) => this.#detailLoopWithLedger(count)))(instructions);
    return this.arena.bytes.readUIntLE(this.#elapsed, 6);
  }

  /** Empties the pipeline, as a gap in detailed simulation does. */
  drain(): void {
    (this.#drain ??= defineProcedure(this.arena.memory, () => this.#core.drain()))(0);
  }

  /** The cycles that the instructions of the last `detail` spent in the reorder buffer. */
  get robCycles(): number {
    return this.arena.bytes.readUIntLE(this.#robCycles, 6);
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
  #detailLoopWithLedger(instructions: Value): void {
    this.#walker.tally.copying(
      (event, times) => this.ledger?.tallied(event, times),
      () => this.#detailLoop(instructions),
    );
  }

  #detailLoop(instructions: Value): void {
    const [core, accountant, ledger] = [this.#core, this.accountant, this.ledger];
    const { stream, hierarchy } = this.#walker;
    const { operation } = stream;
    const timed = (cycle: Variable, waits?: Waits): Timer<Line> => {
      const timer = timerFor(cycle, core.fetched, this.#missPath);
      return waits?.watch(timer) ?? timer;
    };
    const elapsed = cell("u64", this.#elapsed);
    const completed = hold(core.committed);

    const access = (): void => {
      const address = stream.nextWord();
      const lookUp = (cycle: Variable): void =>
        hierarchy.accessData(address, operation.writes.and(1), timed(cycle, accountant?.data), operation.pc);
      const heldBack = accountant && ((cycles: Value): void => accountant.heldBack(operation, cycles));
      completed.set(core.access(operation, address, lookUp, heldBack));
      ledger?.accessed();
    };
    const pass = (): void => {
      core.fetch(operation);
      when(operation.accessBytes, access, () => completed.set(core.compute(operation)));
      accountant?.committed(operation);
    };
    elapsed.set(core.committed);
    core.robCycles.set(0);
    this.#walker.walk(instructions, {
      code(fetch) {
        ledger?.turnToNext();
        core.fetch(operation);
        core.awaitCode((cycle) => fetch(timed(cycle, accountant?.code)));
      },
      stretch: ({ length }) => stream.eachOperation(length, ledger ? () => ledger.follow(pass) : pass),
      passage: core,
      resolved(taken, mispredicted) {
        core.redirect(taken, mispredicted, completed);
        accountant?.resolved(mispredicted);
        ledger?.resolved();
      },
    });
    elapsed.set(core.committed.minus(elapsed));
    cell("u64", this.#robCycles).set(core.robCycles);
  }
}
