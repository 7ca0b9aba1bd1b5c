import type { Block } from "../../model/events.js";
import type { AddressSpace } from "../address-space.js";
import { type Context, Register } from "../hart.js";
import { encode } from "../isa/encode.js";
import { COUNTER_NAMES } from "../isa/system.js";
import { SYSTEM_CALL_NUMBERS } from "../linux/system-call.js";
import { isAsking } from "../m5ops.js";
import { MAX_OVERRUN } from "../processor.js";
import { instructionAt } from "../translate/blocks.js";
import { Footprint, type Page } from "./footprint.js";
import type { Answer, Bounds, Output, Site, Stretch } from "./stretch.js";
import { type Tripwire, TripwireSearch } from "./tripwire.js";

/** A simulator that stops by its own count runs a little ahead of it, and must find memory there too. */
const RUN_AHEAD = MAX_OVERRUN + 100;
const CALL_BYTES = 4;

/** What a system call is seen to have done from outside. */
export interface Call {
  readonly before: Context;
  readonly after: Context;
  readonly outputs: readonly Output[];
  readonly exitCode: number | undefined;
}

/** Whether two contexts are the same, apart from one register. */
export function isSameContext(a: Context, b: Context, apartFrom?: number): boolean {
  const sameRegisters = a.registers.every(
    (value, register) => register === apartFrom || value === b.registers[register],
  );
  return sameRegisters && a.pc === b.pc && a.floatControl === b.floatControl;
}

/** Records one stretch, from its first instruction to a little after its last. */
export class StretchRecorder {
  readonly footprint: Footprint;
  isFinished: boolean = false;
  readonly #space: AddressSpace;
  readonly #opening: Pick<Stretch, keyof Bounds | "context" | "lines">;
  readonly #answers: Answer[] = [];
  readonly #sites: Map<number, Site[]> = new Map();
  /** By the id of each block that it has met: the counters that it reads. */
  #counters: ({ index: number; site: Site }[] | undefined)[] = [];
  #search: TripwireSearch;
  #isWarming: boolean;
  #startWire: Tripwire | undefined;

  constructor(space: AddressSpace, bounds: Bounds, context: Context, lines: Uint32Array) {
    this.#space = space;
    this.#opening = { ...bounds, context, lines };
    this.footprint = new Footprint(space);
    this.footprint.now = bounds.start;
    this.footprint.onLaterPage = (page) => this.#answers[this.#answers.length - 1].laterPages.push(page);
    this.footprint.onCodeReplaced = () => (this.#counters = []);
    this.#isWarming = bounds.measuredFrom > bounds.start;
    this.#search = this.#newSearch();
  }

  see(blocks: readonly Block[], words: Uint32Array): void {
    const { footprint } = this;
    for (let word = 0; word < words.length && !this.isFinished; word++) {
      const block = blocks[words[word++]];
      const counters = this.#counters[block.id] ?? this.#meet(block);
      this.#watch(block);
      for (const { accessBytes } of block.instructions)
        if (accessBytes > 0) footprint.access(words[word++], accessBytes);
      for (const { index, site } of counters) {
        const at = footprint.now + index;
        this.#answer({ at, site, result: BigInt(at), outputs: [], writes: [], laterPages: [] });
      }
      footprint.now += block.instructions.length;
      this.isFinished ||= footprint.now >= this.#opening.end + RUN_AHEAD && this.#search.isOverAt(footprint.now);
    }
  }

  /** The system call that the last instruction seen is about to make. */
  siteOfCall({ pc }: Context): Site {
    return this.#siteAt(Number(pc) - CALL_BYTES, Register.firstArgument);
  }

  seeCall(site: Site, { before, after, outputs, exitCode }: Call): void {
    const isPlain = isSameContext(before, after, Register.firstArgument);
    this.#search.noteWritten(isPlain ? Register.firstArgument : undefined);
    this.#answer({
      at: this.footprint.now - 1,
      site,
      result: after.registers[Register.firstArgument],
      context: isPlain ? undefined : after,
      outputs,
      writes: this.footprint.takeWrites(),
      laterPages: [],
      flushesCode: Number(before.registers[Register.callNumber]) === SYSTEM_CALL_NUMBERS.riscv_flush_icache,
      exitCode,
    });
  }

  finish(): Stretch {
    const { end } = this.#opening;
    const last = this.#answers.at(-1);
    const endWire = this.#isWarming ? undefined : this.#search.best;
    const exitsAtCall = last !== undefined && (last.at >= end || last.exitCode !== undefined);
    const keepsWire = endWire !== undefined && !(exitsAtCall && !this.#search.isOverAt(last.at));
    const needed = Math.max(end + RUN_AHEAD, keepsWire ? endWire.at + 1 : Infinity);
    const isNeeded = ({ firstUse }: Page): boolean => firstUse < needed;
    return {
      ...this.#opening,
      pages: new Map([...this.footprint.pages].filter(([, [first]]) => isNeeded(first))),
      sites: [...this.#sites.values()].flat().filter(({ pages }) => pages.every(isNeeded)),
      answers: this.#answers,
      tripwires: { start: this.#startWire, end: keepsWire ? endWire : undefined },
    };
  }

  #answer(answer: Answer): void {
    if (this.isFinished) return;
    this.#answers.push(answer);
    this.isFinished = answer.at >= this.#opening.end || answer.exitCode !== undefined;
  }

  #watch(block: Block): void {
    const { now } = this.footprint;
    this.#search.see(block, now);
    if (!this.#isWarming || this.#search.best === undefined) return;
    this.#startWire = this.#search.best;
    this.#isWarming = false;
    this.#search = this.#newSearch();
    this.#search.see(block, now);
  }

  #newSearch(): TripwireSearch {
    const { measuredFrom, end } = this.#opening;
    return new TripwireSearch(this.#space, this.footprint, this.#isWarming ? measuredFrom : end, this.#isWarming);
  }

  #meet({ id, pc: start, instructions }: Block): { index: number; site: Site }[] {
    const last = instructions[instructions.length - 1];
    this.footprint.execute(start, last.pc + last.bytes);
    const counters: { index: number; site: Site }[] = [];
    instructions.forEach(({ pc, kind }, index) => {
      const { definition, rd = 0 } = (kind === "intAlu" && instructionAt(this.#space, pc)) || {};
      if (definition?.name === "m5op") this.#siteAt(pc, 0, standInFor(this.#space.bytes[pc + 3] >> 1));
      if (!COUNTER_NAMES.includes(definition?.name ?? "")) return;
      if (rd === 0) this.#siteAt(pc, 0, encode("addi"));
      else counters.push({ index, site: this.#siteAt(pc, rd) });
    });
    return (this.#counters[id] = counters);
  }

  #siteAt(pc: number, register: number, standIn?: number): Site {
    const pages = [pc, pc + 2].map((half) => this.footprint.pageAt(half));
    const known = this.#sites.get(pc) ?? [];
    const same = known.find((site) => site.pages.every((page, half) => page === pages[half]));
    if (same) return same;
    const site = { pc, pages, register, standIn };
    this.#sites.set(pc, [...known, site]);
    return site;
  }
}

/** A program's own m5ops would end it under qemu, and upset gem5's statistics. */
function standInFor(operation: number): number {
  return encode("addi", { rd: isAsking(operation) ? Register.firstArgument : 0 });
}
