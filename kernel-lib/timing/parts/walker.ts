import type { Block, EventBatch } from "../../model/events.js";
import type { Arena } from "../../wasm/arena.js";
import { defineProcedure, hold, rarely, repeatWhile, when } from "../../wasm/builder.js";
import type { Procedure } from "../../wasm/module.js";
import { as32, type Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { TypedParts } from "../typed/typed-parts.js";
import { designOf, needsPc } from "./memory/cache.js";
import { Hierarchy } from "./memory/hierarchy.js";
import { transfersControl } from "./operation.js";
import type { Outlook } from "./outlook.js";
import { Lessons } from "./branches/lessons.js";
import { branchPredictor, type Passage, type Predictor } from "./branches/predictor.js";
import type { Line } from "./memory/set-table.js";
import { Stream } from "./stream.js";
import { Tally } from "./tally.js";
import { type Timer, UNTIMED } from "./memory/timers.js";

/** Instructions of one block that follow each other. */
export interface Stretch {
  length: Value;
  /** Bit n says whether its nth instruction accesses memory. */
  accesses: Value;
}

/** What a model does with each stretch. */
export interface Visitor {
  /** Before all else. */
  begin?(): void;
  /** Calls `fetch` for the stretch's line of code. By default that takes no time. */
  code?(fetch: (timer: Timer<Line>) => void): void;
  /** Makes the stretch's data accesses. It may move the stream on within the stretch. */
  stretch(stretch: Stretch): void;
  /** When the latest instruction passed through the pipeline, if there is one. */
  passage?: Passage;
  /** After a control instruction. */
  resolved?(taken: Value, mispredicted: Value): void;
  /** After the last instruction of a block, whatever it is. */
  blockEnded?(): void;
}

/** Something else that would otherwise walk the same events, as a counter of block vectors would. */
export interface Rider {
  /** Run by the host before each batch. */
  learn(blocks: readonly Block[]): void;
  ran(id: Value, instructions: Value): void;
  ended(id: Value, taken: Value): void;
}

/** What the stream is taken past: one machine's caches, TLBs and predictor, or something in their place. */
export interface Parts extends Pick<Hierarchy, "accessCode" | "accessData">, Pick<TypedParts, "withoutCounting"> {
  predict: Predictor;
  /** Whether they ask which instruction makes an access. */
  watchesInstructions: boolean;
  /** While they are muted, the code that they generate leaves no record. */
  mute(isMuted: boolean): void;
}

/** Takes the stream past a machine's caches, TLBs and predictor, and counts the events. */
export class Walker {
  readonly tally: Tally;
  readonly stream: Stream;
  readonly hierarchy: Pick<Parts, "accessCode" | "accessData">;
  /** In the arena. What lies before is about the stream alone. */
  readonly partsStart: number;
  readonly riders: Rider[] = [];
  readonly #predictor: Predictor;
  readonly #lessons: Lessons | undefined;
  readonly #watchesInstructions: boolean;
  readonly #arena: Arena;
  readonly #parts: Parts | undefined;
  readonly #typed: TypedParts;
  #leadIn: Procedure | undefined;

  constructor(
    arena: Arena,
    hardware: Hardware,
    { parts, typed = new TypedParts() }: { parts?: Parts; typed?: TypedParts } = {},
  ) {
    const dataCaches = [hardware.l1d, hardware.l2, hardware.l3].flatMap((cache) => cache ?? []);
    this.#arena = arena;
    this.#parts = parts;
    this.#typed = typed;
    this.tally = new Tally(arena);
    this.stream = new Stream(arena, hardware);
    this.partsStart = arena.allocate(0);
    this.hierarchy = parts ?? new Hierarchy(arena, hardware, this.tally, typed);
    this.#lessons = !parts && hardware.predictor.learnsAtCommit ? new Lessons(arena) : undefined;
    this.#predictor = parts?.predict ?? branchPredictor(arena, hardware.predictor, typed, this.#lessons);
    this.#watchesInstructions = parts?.watchesInstructions ?? dataCaches.map(designOf).some(needsPc);
  }

  /** Run by the host: warms on what leads in to a region. No count or rider sees it, and it takes no time. */
  leadIn(batch: EventBatch): void {
    const warm = (this.#leadIn ??= defineProcedure(this.#arena.memory, (count) => this.#walkUnseen(count)));
    this.stream.load(batch);
    (this.#parts ?? this.#typed).withoutCounting(() => warm(batch.instructions));
  }

  /**
   * Goes a line of code at a time. If no fetch has changed anything since an instruction was last reached, the rest of
   * its block is still in the newest lines of their sets, so that is one stretch and needs no fetch.
   */
  walk(instructions: Value, visitor: Visitor): void {
    const { operation } = this.stream;
    const { code = (fetch) => fetch(UNTIMED) } = visitor;
    const changes = this.stream.codeChanges;
    const left = hold(instructions);
    repeatWhile(left, () => {
      visitor.begin?.();
      const [length, accesses] = [hold(operation.blockLeft), hold(operation.accesses)];
      const cutTo = (most: Value): void => {
        length.set(most);
        accesses.set(accesses.and(as32(1).shiftLeft(length).minus(1)));
      };
      when(operation.reachedAt.isNot(changes), () => {
        operation.reachedAt.set(changes);
        code((timer) => this.hierarchy.accessCode(hold(operation.pc), timer, () => changes.add(1)));
        cutTo(operation.lineLeft);
      });
      when(rarely(length.above(left)), () => cutTo(left));
      left.set(left.minus(length));
      const endsBlock = hold(length.is(operation.toEnd));
      for (const rider of this.riders) rider.ran(this.stream.block, length);
      const goPast = this.stream.mark(length);
      this.#countAccesses(accesses);
      visitor.stretch({ length, accesses });
      when(endsBlock, () => this.#leaveBlock(visitor), goPast);
    });
  }

  /** A visitor's `stretch` that looks at nothing but the data accesses. */
  eachAccess({ length, accesses }: Stretch, access: (address: Value, writes: Value, pc: Value) => void): void {
    const { operation } = this.stream;
    if (this.#watchesInstructions) {
      const visit = (): void => access(this.stream.nextWord(), operation.writes.and(1), operation.pc);
      return this.stream.eachOperation(length, () => when(operation.accessBytes, visit));
    }
    const writes = hold(operation.writes);
    this.stream.eachWord(accesses.ones, (address) => {
      access(address, writes.and(1), as32(0));
      writes.set(writes.shiftRight(1));
    });
  }

  /** Tells the times that its own parts keep, and wipes them. What is left is the same with or without timing. */
  describe(outlook: Outlook): void {
    if (this.hierarchy instanceof Hierarchy) this.hierarchy.describe(outlook);
    this.#lessons?.describe(outlook);
  }

  #walkUnseen(instructions: Value): void {
    const riders = this.riders.splice(0);
    const mute = (isMuted: boolean): void => {
      this.tally.isMuted = isMuted;
      this.#parts?.mute(isMuted);
    };
    const access = (address: Value, writes: Value, pc: Value): void =>
      this.hierarchy.accessData(address, writes, UNTIMED, pc);
    mute(true);
    this.walk(instructions, { stretch: (stretch) => this.eachAccess(stretch, access) });
    mute(false);
    this.riders.push(...riders);
  }

  #countAccesses(accesses: Value): void {
    const stores = hold(this.stream.operation.stores.and(accesses).ones);
    this.tally.count("stores", stores);
    this.tally.count("loads", accesses.ones.minus(stores));
  }

  #leaveBlock({ passage, resolved, blockEnded }: Visitor): void {
    const { operation } = this.stream;
    const next = this.stream.nextWord();
    for (const rider of this.riders) rider.ended(this.stream.block, hold(next.isNot(operation.fallThrough)));
    when(transfersControl(operation.lastKind), () => {
      const { taken, predicted } = this.#predictor(operation, next, passage);
      const mispredicted = hold(predicted.isNot(next));
      this.tally.count("branches");
      this.tally.count("mispredictions", mispredicted);
      resolved?.(taken, mispredicted);
    });
    blockEnded?.();
    this.stream.enterBlock();
  }
}
