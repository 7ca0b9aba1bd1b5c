import { InputError } from "../../base/input-error.js";
import { PAGE_BYTES } from "../layout.js";
import { hex } from "../program-error.js";
import { bytesOf, jump, WORD_BYTES } from "./assembly.js";
import { hasBit, type Page, pageOf } from "./footprint.js";
import { Image } from "./image.js";
import { CODE_BYTES, Runtime, Slot } from "./runtime.js";
import { costOf, Scripts, type Step } from "./script.js";
import type { Answer, Site, Stretch } from "./stretch.js";
import { entrance, landing, type Stub, tripwireStub } from "./stubs.js";
import { costOfPass, type Tripwire } from "./tripwire.js";
import { writeElf } from "./write-elf.js";

/** A snapshot, and how many instructions it runs. */
export interface Linked {
  /** The file, in pieces. */
  readonly pieces: readonly Buffer[];
  /** When its simulator counts: all that comes before the measurement, and the measurement with the answers in it. */
  readonly counted: { skip: number; measured: number };
  /** When it does not: about how many more are measured, in waiting for the tripwire at the end. */
  readonly tripwireCost: number;
}

/** What a snapshot exits with if the program does not do as it did. */
export const ASTRAY_EXIT_CODE = 125;
const ASTRAY =
  "phaselab: the program has left the path of its snapshot. If it reads the floating-point flags, take the snapshot with --float-flags\n";

interface Placed {
  readonly address: number;
  readonly words: number;
}

type Load = [register: number, slot: number];

/** Makes an executable of a stretch, whose pages it uses up. `name` is for the messages. */
export const link = (stretch: Stretch, name: string, hasM5ops: boolean): Linked =>
  new Linker(stretch, name, hasM5ops).finish();

class Linker {
  readonly #stretch: Stretch;
  readonly #name: string;
  readonly #image: Image;
  readonly #runtime: Runtime;
  readonly #scripts: Scripts;
  readonly #entrances: Map<Site, Placed> = new Map();
  readonly #landings: Map<string, Placed> = new Map();
  /** The instructions that answers add to the warm-up, and to the measurement. */
  readonly #added = { skip: 0, measured: 0 };

  constructor(stretch: Stretch, name: string, hasM5ops: boolean) {
    this.#stretch = stretch;
    this.#name = name;
    this.#image = new Image(name, stretch.pages);
    const { start, bytes } = this.#image.widestGap();
    this.#runtime = new Runtime(start + PAGE_BYTES, hasM5ops);
    this.#scripts = new Scripts(this.#runtime, bytes - 2 * PAGE_BYTES, name);
  }

  finish(): Linked {
    const { start, measuredFrom, end, sites, answers, lines, context, tripwires } = this.#stretch;
    const scripts = this.#scripts;
    const runtime = this.#runtime;
    for (const site of sites) this.#replace(site);
    // Each script names the next, so the last is written first.
    const firstAnswer = answers.reduceRight((next, answer) => this.#addAnswer(answer, next), 0);
    const restoring = [...(lines.length > 0 ? [scripts.touch(lines)] : []), scripts.registers(context)];
    scripts.setSlot(Slot.opening, this.#addOpening(restoring, firstAnswer));
    const counted = [...restoring, this.#resume(Number(context.pc), [], 0n, firstAnswer)];
    scripts.setSlot(Slot.countedOpening, scripts.add(counted));
    scripts.setSlot(
      Slot.astray,
      scripts.add([scripts.print(2, Buffer.from(ASTRAY)), scripts.step("exit", ASTRAY_EXIT_CODE)]),
    );

    const code = Buffer.concat([Buffer.alloc(PAGE_BYTES - CODE_BYTES), bytesOf(runtime.words)], PAGE_BYTES);
    this.#image.add(runtime.slots - PAGE_BYTES, code, true);
    this.#image.add(runtime.slots, scripts.finish(), false);
    this.#image.cover(lines);
    const symbols = {
      _start: runtime.addressOf("start"),
      phaselab_warm_up: runtime.addressOf("markWarmUp"),
      phaselab_measure: runtime.addressOf("markMeasurement"),
      phaselab_end: runtime.addressOf("markEnd"),
    };
    const exitsAt = tripwires.end?.at ?? Math.max(end, answers.at(-1)?.at ?? end);
    return {
      pieces: writeElf(this.#image.pages, symbols, this.#name),
      counted: {
        skip: runtime.costOf("start") + costOf(counted) + measuredFrom - start + this.#added.skip,
        measured: end - measuredFrom + this.#added.measured,
      },
      tripwireCost: exitsAt - end + (tripwires.end ? tripwires.end.passes * costOfPass(tripwires.end) : 0),
    };
  }

  #replace(site: Site): void {
    const { pc, pages, register, standIn } = site;
    if ([0, 1, 2, 3].some((byte) => hasBit(pages[byte >> 1].accessed, pc + byte))) {
      throw new InputError(
        `${this.#name}: reads or writes its own system call or counter at ${hex(pc)}, which a snapshot has to replace`,
      );
    }
    const stub = standIn === undefined ? this.#place(pc, () => entrance(this.#runtime, "answer", register)) : undefined;
    if (stub) this.#entrances.set(site, stub);
    const word = stub ? jump(pc, stub.address) : (standIn as number);
    pages[0].contents.writeUInt16LE(word & 0xffff, pc % PAGE_BYTES);
    pages[1].contents.writeUInt16LE(word >>> 16, (pc + 2) % PAGE_BYTES);
  }

  /** Returns the address of its script. */
  #addAnswer(answer: Answer, next: number): number {
    const { measuredFrom, end } = this.#stretch;
    const stub = this.#entrances.get(answer.site);
    // Its page was dropped, as it lies beyond the end.
    if (stub === undefined) return next;
    const steps = answer.at >= end ? this.#ending(0) : this.#stepsOf(answer, next);
    if (answer.at < end && answer.exitCode === undefined)
      this.#added[answer.at < measuredFrom ? "skip" : "measured"] +=
        stub.words + this.#runtime.costOf("answer") + costOf(steps);
    return this.#scripts.add(steps, stub.address + WORD_BYTES * stub.words);
  }

  #stepsOf(
    { site, result, context, outputs, writes, laterPages, flushesCode, exitCode }: Answer,
    next: number,
  ): Step[] {
    const scripts = this.#scripts;
    const printing = outputs.map(({ descriptor, source }) =>
      "address" in source
        ? scripts.step("output", descriptor, source.address, source.length)
        : scripts.print(descriptor, source),
    );
    if (exitCode !== undefined) return [...printing, ...this.#ending(exitCode)];
    const isCode = ({ address }: { address: number }): boolean =>
      this.#image.pages.get(pageOf(address))?.isCode === true;
    return [
      ...printing,
      ...writes.map(({ address, bytes }) => scripts.copy(address, bytes)),
      ...laterPages.map(({ address, contents }) => scripts.copy(address, contents)),
      ...(flushesCode || writes.some(isCode) || laterPages.some(isCode) ? [scripts.step("flushCode")] : []),
      ...(context
        ? [scripts.registers(context), this.#resume(Number(context.pc), [], result, next)]
        : [this.#resume(site.pc + WORD_BYTES, [[site.register, Slot.result]], result, next)]),
    ];
  }

  #ending(exitCode: number): Step[] {
    return [this.#scripts.step("markEnd"), this.#scripts.step("exit", exitCode)];
  }

  /** The opening that lays tripwires. The one at the end is laid when the measurement starts. */
  #addOpening(restoring: readonly Step[], firstAnswer: number): number {
    const { start, measuredFrom, context, tripwires } = this.#stretch;
    const scripts = this.#scripts;
    const flush = scripts.step("flushCode");
    const measure = scripts.step("markMeasurement");
    const ending = scripts.add(this.#ending(0));
    const endWire = this.#lay(tripwires.end, Slot.endPasses);
    const firstWire = tripwires.start ? this.#lay(tripwires.start, Slot.startPasses) : endWire;
    scripts.setSlot(Slot.nextTrip, ending);
    if (tripwires.start) {
      const { pc, register, keepsCount } = tripwires.start;
      scripts.setSlot(Slot.borrowed, context.registers[register]);
      const givenBack: Load[] = keepsCount ? [[register, Slot.borrowed]] : [];
      const { address } = this.#landing(pc, [...givenBack, ...endWire.loads]);
      const lift = scripts.patch(pc, this.#wordAt(pc));
      const goOn = scripts.step("resumeAfterTrip", address, ending);
      scripts.setSlot(Slot.nextTrip, scripts.add([lift, ...endWire.steps, flush, measure, goOn]));
    }
    const marks = [scripts.step("markWarmUp"), ...(measuredFrom === start ? [measure] : [])];
    const resume = this.#resume(Number(context.pc), firstWire.loads, 0n, firstAnswer);
    return scripts.add([...firstWire.steps, flush, ...restoring, ...marks, resume]);
  }

  /** What puts a tripwire in place, and what the landing after that has to load. */
  #lay(wire: Tripwire | undefined, passesSlot: number): { steps: Step[]; loads: Load[] } {
    if (wire === undefined) return { steps: [], loads: [] };
    const { address } = this.#place(wire.pc, tripwireStub(this.#runtime, wire, passesSlot));
    this.#scripts.setSlot(passesSlot, wire.passes);
    return {
      steps: [this.#scripts.patch(wire.pc, jump(wire.pc, address))],
      loads: wire.keepsCount ? [[wire.register, passesSlot]] : [],
    };
  }

  #resume(pc: number, loads: readonly Load[], result: bigint, nextAnswer: number): Step {
    const { address, words } = this.#landing(pc, loads);
    const step = this.#scripts.step("resume", address, result, nextAnswer);
    return { ...step, cost: step.cost + words };
  }

  #landing(pc: number, loads: readonly Load[]): Placed {
    const key = [pc, ...loads].join();
    const placed = this.#landings.get(key) ?? this.#place(pc, landing(this.#runtime, pc, loads));
    this.#landings.set(key, placed);
    return placed;
  }

  #place(site: number, stub: Stub): Placed {
    return { address: this.#image.place(site, stub), words: stub(site).length };
  }

  #wordAt(pc: number): number {
    const [low, high] = [pc, pc + 2].map((half) => {
      const [page] = this.#stretch.pages.get(pageOf(half)) as Page[];
      return page.contents.readUInt16LE(half % PAGE_BYTES);
    });
    return (low | (high << 16)) >>> 0;
  }
}
