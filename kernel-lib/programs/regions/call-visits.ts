import type { Block, EventBatch } from "../../model/events.js";

export interface Functions {
  /** Whether the function that is sought starts here. */
  isEntry(address: number): boolean;
  /** Where the function around an address starts, if it has a symbol. */
  startOf(address: number): number | undefined;
}

interface Outline {
  length: number;
  words: number;
  isEntry: boolean;
  returns: boolean;
  /** Set if it ends with a call. */
  returnAddress: number | undefined;
}

interface Thread {
  returnAddresses: number[];
  /** While it is inside the function, how many calls were under way as it entered. */
  entryDepth: number | undefined;
}

/** Finds when any thread is inside a call of one function, by following every call and return. */
export class CallVisits {
  readonly #functions: Functions;
  readonly #outlines: (Outline | undefined)[] = [];
  readonly #threads: Map<number, Thread> = new Map();
  readonly bounds: number[] = [];
  #threadsInside: number = 0;
  #time: number = 0;

  constructor(functions: Functions) {
    this.#functions = functions;
  }

  consume(batch: EventBatch): void {
    const { blocks, words, offset, instructions, arrivals } = batch;
    if (arrivals?.includes("run")) this.endRun();
    const thread = this.#threadOf(batch);
    const end = this.#time + instructions;
    for (let word = 0, time = this.#time - offset; word < words.length;) {
      const block = (this.#outlines[words[word]] ??= this.#outline(blocks[words[word]]));
      if (block.isEntry && thread.entryDepth === undefined) this.#enter(thread, time);
      word += block.words;
      time += block.length;
      // A block that spans batches counts in the one where it ends.
      if (time > end) break;
      if (block.returnAddress !== undefined) thread.returnAddresses.push(block.returnAddress);
      else if (block.returns) this.#returnTo(words[word - 1], thread, time);
    }
    this.#time = end;
  }

  /** Calls that never return, as when the program exits in one, last until now. */
  endRun(): void {
    if (this.#threadsInside > 0) this.bounds.push(this.#time);
    this.#threadsInside = 0;
    this.#threads.clear();
  }

  #threadOf({ thread: id = 0 }: EventBatch): Thread {
    const thread = this.#threads.get(id) ?? { returnAddresses: [], entryDepth: undefined };
    this.#threads.set(id, thread);
    return thread;
  }

  #enter(thread: Thread, time: number): void {
    thread.entryDepth = thread.returnAddresses.length;
    if (this.#threadsInside++ === 0) this.bounds.push(time);
  }

  #returnTo(address: number, thread: Thread, time: number): void {
    const { returnAddresses, entryDepth } = thread;
    if (returnAddresses.at(-1) === address) returnAddresses.pop();
    else returnAddresses.length = this.#depthOf(address, returnAddresses);
    if (entryDepth === undefined || returnAddresses.length >= entryDepth) return;
    thread.entryDepth = undefined;
    if (--this.#threadsInside === 0) this.bounds.push(time);
  }

  /** longjmp and exceptions land in a function that waits for a call. A signal's handler returns to no such place. */
  #depthOf(landing: number, returnAddresses: readonly number[]): number {
    const start = this.#functions.startOf(landing);
    // A call may be a function's last instruction.
    const waiting = returnAddresses.findLastIndex((address) => this.#functions.startOf(address - 1) === start);
    return start === undefined || waiting < 0 ? returnAddresses.length : waiting;
  }

  #outline({ pc, instructions, accesses }: Block): Outline {
    const last = instructions[instructions.length - 1];
    const calls = last.kind === "call" || last.kind === "indirectCall";
    return {
      length: instructions.length,
      words: accesses + 2,
      isEntry: this.#functions.isEntry(pc),
      returns: last.kind === "return",
      returnAddress: calls ? last.pc + last.bytes : undefined,
    };
  }
}
