import { EventBuffer } from "../../model/event-buffer.js";
import type { EventBatch, EventSource } from "../../model/events.js";
import { InputError } from "../../base/input-error.js";
import { chunksOf } from "../bytes/chunks.js";
import { AddressMap } from "./address-map.js";
import { ACCESS_KINDS, BlockTree, type Step } from "./block-tree.js";
import { FIELD, RECORD_BYTES } from "./record.js";

const WORDS = RECORD_BYTES / 4;
const [FLAGS_WORD, SOURCES_WORD, STORES_WORD, LOADS_WORD] = [
  FIELD.isBranch,
  FIELD.sources,
  FIELD.stores,
  FIELD.loads,
].map((offset) => offset / 4);
const [LOAD, STORE, ATOMIC] = (["load", "store", "atomic"] as const).map((kind) => ACCESS_KINDS.indexOf(kind));
const WINDOW_RECORDS = 4096;
const LONGEST_BLOCK = 64;
/** x86's. A record gives no length, so it is taken from the next record's address where that is this close. */
const LONGEST_INSTRUCTION = 15;
const USUAL_LENGTH = 4;
const CALLS_KEPT = 1024;

/** A ChampSim trace as a stream of events; docs/your-data.md says what is simplified. */
export class ChampsimReader implements EventSource {
  /** How many instructions have been read or skipped. */
  instructions: number = 0;
  readonly exitCode: number = 0;
  readonly refusedPaths: readonly string[] = [];
  readonly #path: string;
  readonly #limit: number;
  readonly #chunks: Generator<Buffer, void>;
  readonly #addresses: AddressMap;
  readonly #tree: BlockTree;
  readonly #buffer: EventBuffer = new EventBuffer();
  readonly #records: Int32Array = new Int32Array(WINDOW_RECORDS * WORDS);
  readonly #window: Buffer = Buffer.from(this.#records.buffer);
  readonly #words: Uint32Array = new Uint32Array(3 * WINDOW_RECORDS);
  readonly #calls: Int32Array = new Int32Array(CALLS_KEPT);
  readonly #callLengths: Map<number, number> = new Map();
  #callDepth: number = 0;
  #unread: Buffer = Buffer.alloc(0);
  #filled: number = 0;
  #decoded: number = 0;

  /** Reads no more than the first `limit` instructions. */
  constructor(path: string, limit: number = Infinity) {
    this.#path = path;
    this.#limit = limit;
    this.#chunks = chunksOf(path);
    this.#addresses = new AddressMap(path);
    this.#tree = new BlockTree(path, this.#addresses);
  }

  read(limit: number): EventBatch | null {
    if (this.#buffer.instructions === 0) this.#buffer.fill(this.#decodeWindow());
    if (this.#buffer.instructions === 0) return null;
    const batch = this.#buffer.take(limit);
    this.instructions += batch.instructions;
    return batch;
  }

  /** As slow as reading: addresses and lengths are learnt on the way, and must not depend on what was skipped. */
  skip(instructions: number): number {
    const start = this.instructions;
    while (this.instructions - start < instructions && this.read(start + instructions - this.instructions));
    return this.instructions - start;
  }

  close(): void {
    this.#chunks.return();
  }

  /** Returns how many records the window then holds; fewer than it can hold only at the end. */
  #fillWindow(): number {
    const wanted = RECORD_BYTES * Math.min(WINDOW_RECORDS, this.#limit - this.#decoded);
    while (this.#filled < wanted) {
      if (this.#unread.length === 0) {
        const { done, value } = this.#chunks.next();
        if (done) break;
        this.#unread = value;
      }
      const count = this.#unread.copy(this.#window, this.#filled, 0, wanted - this.#filled);
      this.#unread = this.#unread.subarray(count);
      this.#filled += count;
    }
    const records = this.#filled / RECORD_BYTES;
    if (Number.isInteger(records)) return records;
    throw this.#badRecord(
      Math.floor(records),
      `the trace is truncated: it has ${this.#filled % RECORD_BYTES} of its 64 bytes`,
    );
  }

  #decodeWindow(): EventBatch {
    const count = this.#fillWindow();
    // Each block needs all its records and the one after, so those near the window's end wait for the next.
    const lastStart = count === WINDOW_RECORDS ? count - LONGEST_BLOCK - 1 : count - 1;
    const records = this.#records;
    const words = this.#words;
    const addresses = this.#addresses;
    let record = 0;
    let word = 0;
    while (record <= lastStart) {
      const idWord = word++;
      let step: Step | undefined;
      let next = addresses.fold(records[record * WORDS], records[record * WORDS + 1]);
      for (let length = 1; ; length++) {
        const at = record * WORDS;
        const flags = records[at + FLAGS_WORD];
        if ((flags & 0xfefe) !== 0 || (records[at] | records[at + 1]) === 0)
          throw this.#badRecord(record, "not a 64-byte ChampSim record; the trace is damaged or of another format");
        const load = firstAddress(records, at + LOADS_WORD, at + WORDS);
        const store = firstAddress(records, at + STORES_WORD, at + LOADS_WORD);
        const access =
          load < 0 ? (store < 0 ? 0 : STORE) : store >= 0 && records[store] === records[load] ? ATOMIC : LOAD;
        step = this.#tree.step(step, next, (flags >>> 16) | (access << 16), records[at + SOURCES_WORD]);
        if (step.instruction.accessBytes > 0) {
          const kept = load < 0 ? store : load;
          words[word++] = addresses.fold(records[kept], records[kept + 1]);
        }
        next = ++record < count ? addresses.fold(records[at + WORDS], records[at + WORDS + 1]) : step.pc + USUAL_LENGTH;
        if (step.transfersControl || length === LONGEST_BLOCK || record === count || !isLength(next - step.pc)) break;
      }
      const { kind } = step.instruction;
      const isTaken =
        step.transfersControl && (kind !== "branch" || (records[(record - 1) * WORDS + FLAGS_WORD] & 0x100) !== 0);
      const bytes = isTaken ? this.#takenLength(step, next) : isLength(next - step.pc) ? next - step.pc : USUAL_LENGTH;
      words[idWord] = this.#tree.end(step, bytes);
      words[word++] = isTaken ? next : step.pc + bytes;
    }
    this.#window.copyWithin(0, record * RECORD_BYTES, this.#filled);
    this.#filled -= record * RECORD_BYTES;
    this.#decoded += record;
    return { blocks: this.#tree.blocks, words: words.subarray(0, word), offset: 0, instructions: record };
  }

  /** Only a call's length matters, to the return stack. As in ChampSim, it is learnt from where the return goes. */
  #takenLength({ pc, instruction: { kind } }: Step, target: number): number {
    if (kind === "call" || kind === "indirectCall") {
      this.#calls[this.#callDepth++ & (CALLS_KEPT - 1)] = pc;
      return this.#callLengths.get(pc) ?? USUAL_LENGTH;
    }
    if (kind === "return" && this.#callDepth > 0) {
      const call = this.#calls[--this.#callDepth & (CALLS_KEPT - 1)];
      if (isLength(target - call)) this.#callLengths.set(call, target - call);
    }
    // Any length will do that does not make the target look like the next instruction.
    return target - pc === USUAL_LENGTH ? USUAL_LENGTH / 2 : USUAL_LENGTH;
  }

  #badRecord(inWindow: number, cause: string): InputError {
    return new InputError(`${this.#path}: record ${this.#decoded + inWindow + 1}: ${cause}`);
  }
}

const isLength = (bytes: number): boolean => bytes > 0 && bytes <= LONGEST_INSTRUCTION;

/** The index of the first of these 64-bit words that is not zero, or −1. */
function firstAddress(records: Int32Array, first: number, end: number): number {
  for (let at = first; at < end; at += 2) if ((records[at] | records[at + 1]) !== 0) return at;
  return -1;
}
