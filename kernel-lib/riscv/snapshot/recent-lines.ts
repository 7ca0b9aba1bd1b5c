import { quickselect } from "simple-statistics";
import { withRoom } from "../../base/growing.js";
import type { Block } from "../../model/events.js";
import { ADDRESS_LIMIT, PAGE_BITS, PAGE_BYTES } from "../layout.js";

const LINE_BITS = 6;
export const LINE_BYTES = 1 << LINE_BITS;
const LINES_PER_PAGE = PAGE_BYTES / LINE_BYTES;

/** When each line of memory was last used, as data or as code. That tells what any cache that evicts the oldest holds. */
export class RecentLines {
  readonly #capacity: number;
  /** For each line, the time of its last read and then that of its last write. The host commits only what is touched. */
  readonly #times: Float64Array = new Float64Array((2 * ADDRESS_LIMIT) / LINE_BYTES);
  /** Whether a page may have one of the most recent lines. */
  readonly #isRecent: Uint8Array = new Uint8Array(ADDRESS_LIMIT / PAGE_BYTES);
  #blocks: readonly Block[] = [];
  #known: number = 0;
  #blockTimes: Float64Array = new Float64Array(0);
  /** For each block, where its accesses start in `#isStore`. The next block's start is their end. */
  #firstAccess: Uint32Array = new Uint32Array(1);
  #isStore: Uint32Array = new Uint32Array(0);
  #now: number = 0;

  constructor(bytes: number) {
    this.#capacity = Math.ceil(bytes / LINE_BYTES);
  }

  see(blocks: readonly Block[], words: Uint32Array): void {
    this.#learn(blocks);
    const times = this.#times;
    const isRecent = this.#isRecent;
    const blockTimes = this.#blockTimes;
    const firstAccess = this.#firstAccess;
    const isStore = this.#isStore;
    const before = this.#now + 1;
    for (let word = 0; word < words.length; word++) {
      const id = words[word];
      blockTimes[id] = before + word++;
      for (let access = firstAccess[id], end = firstAccess[id + 1]; access < end; access++, word++) {
        const address = words[word];
        times[2 * (address >>> LINE_BITS) + isStore[access]] = before + word;
        isRecent[address >>> PAGE_BITS] = 1;
      }
    }
    this.#now += words.length;
  }

  /** The addresses of the most recent lines, from the oldest. One that was written in their time has its lowest bit set. */
  latest(): Uint32Array {
    this.#addCode();
    const timeOf = (line: number): number => Math.max(this.#times[2 * line], this.#times[2 * line + 1]);
    const used: number[] = [];
    this.#isRecent.forEach((isRecent, page) => {
      if (!isRecent) return;
      for (let line = page * LINES_PER_PAGE; line < (page + 1) * LINES_PER_PAGE; line++)
        if (timeOf(line) > 0) used.push(line);
    });
    const times = used.map(timeOf);
    const dropped = Math.max(0, used.length - this.#capacity);
    if (dropped > 0) quickselect(times, dropped);
    const oldest = dropped > 0 ? times[dropped] : 1;
    const kept = used.filter((line) => timeOf(line) >= oldest).sort((a, b) => timeOf(a) - timeOf(b));
    this.#isRecent.fill(0);
    for (const line of kept) this.#isRecent[Math.floor(line / LINES_PER_PAGE)] = 1;
    const withFlag = (line: number): number => line * LINE_BYTES + Number(this.#times[2 * line + 1] >= oldest);
    return Uint32Array.from(kept.slice(-this.#capacity), withFlag);
  }

  #addCode(): void {
    for (let id = 0; id < this.#known; id++) {
      const time = this.#blockTimes[id];
      if (time === 0) continue;
      const { pc, instructions } = this.#blocks[id];
      const last = instructions[instructions.length - 1];
      for (let line = pc >>> LINE_BITS; line <= (last.pc + last.bytes - 1) >>> LINE_BITS; line++) {
        this.#times[2 * line] = Math.max(this.#times[2 * line], time);
        this.#isRecent[Math.floor(line / LINES_PER_PAGE)] = 1;
      }
    }
    this.#blockTimes.fill(0);
  }

  #learn(blocks: readonly Block[]): void {
    this.#blocks = blocks;
    this.#blockTimes = withRoom(this.#blockTimes, blocks.length);
    this.#firstAccess = withRoom(this.#firstAccess, blocks.length + 1);
    for (; this.#known < blocks.length; this.#known++) {
      const { instructions, accesses } = blocks[this.#known];
      let access = this.#firstAccess[this.#known];
      this.#isStore = withRoom(this.#isStore, access + accesses);
      for (const { kind, accessBytes } of instructions)
        if (accessBytes > 0) this.#isStore[access++] = Number(kind !== "load");
      this.#firstAccess[this.#known + 1] = access;
    }
  }
}
