import { InputError } from "../../base/input-error.js";
import type { Block } from "../../model/events.js";
import type { AddressSpace } from "../address-space.js";
import type { Context, Hart } from "../hart.js";
import { GUEST_BASE } from "../layout.js";
import type { Sink } from "../linux/files/devices.js";
import type { Observer } from "../observer.js";
import { RecentLines } from "./recent-lines.js";
import { isSameContext, StretchRecorder } from "./stretch-recorder.js";
import type { Bounds, Output, Site, Stretch } from "./stretch.js";

/** The lines to touch are sought among this many instructions before a stretch. */
export const LOOK_BACK = 100_000_000;

/** Records any number of stretches of one run, which may overlap. The run must be traced from `tracedFrom` on. */
export class StretchTaker implements Observer {
  readonly #name: string;
  readonly #all: readonly Bounds[];
  readonly #onStretch: (stretch: Stretch, index: number) => void;
  readonly #lookBack: number;
  readonly #recentLines: RecentLines | undefined;
  /** The indices of those yet to start, and the counts yet to pause at. The next of each is the last. */
  readonly #waiting: number[];
  readonly #pauses: number[];
  readonly #open: Map<StretchRecorder, number> = new Map();
  #isLookingBack: boolean = false;
  #space!: AddressSpace;
  #hart!: Hart;
  /** While the kernel acts. */
  #entry: { before: Context; sites: Map<StretchRecorder, Site>; outputs: Output[] } | undefined;

  /** `name` is for the messages. Each stretch gets the last `touchBytes` of lines that were used. */
  constructor(
    name: string,
    all: readonly Bounds[],
    touchBytes: number,
    onStretch: (stretch: Stretch, index: number) => void,
  ) {
    this.#name = name;
    this.#all = all;
    this.#onStretch = onStretch;
    this.#recentLines = touchBytes > 0 ? new RecentLines(touchBytes) : undefined;
    this.#waiting = [...all.keys()].sort((a, b) => all[b].start - all[a].start);
    this.#lookBack = touchBytes > 0 ? LOOK_BACK : 0;
    const pauses = all.flatMap(({ start, measuredFrom, end }) => [start - this.#lookBack, start, measuredFrom, end]);
    this.#pauses = pauses.sort((a, b) => b - a);
  }

  /** Infinity once all are recorded. */
  get tracedFrom(): number {
    return this.#isRecording ? 0 : this.#nextStart - this.#lookBack;
  }

  /** For the program's standard output or error. */
  sinkOf(descriptor: number): Sink {
    return (bytes) => {
      if (!this.#entry) return;
      const isInMemory = bytes.buffer === this.#space.memory.buffer;
      const address = bytes.byteOffset - GUEST_BASE;
      if (isInMemory) for (const { footprint } of this.#open.keys()) footprint.accessRange(address, bytes.length);
      const source = isInMemory ? { address, length: bytes.length } : Buffer.from(bytes);
      this.#entry.outputs.push({ descriptor, source });
    };
  }

  attach(space: AddressSpace, hart: Hart): void {
    this.#space = space;
    this.#hart = hart;
  }

  nextPause(instructions: number): number {
    while (this.#nextStart === instructions) this.#start(this.#waiting.pop() as number);
    this.#isLookingBack = instructions >= this.#nextStart - this.#lookBack;
    while (this.#pauses[this.#pauses.length - 1] <= instructions) this.#pauses.pop();
    return this.#pauses.at(-1) ?? Infinity;
  }

  ran(blocks: readonly Block[], words: Uint32Array): void {
    if (this.#isLookingBack) this.#recentLines?.see(blocks, words);
    for (const recorder of this.#open.keys()) recorder.see(blocks, words);
    this.#handOverFinished();
  }

  faulted(instructions: number): void {
    if (this.#isRecording) this.#refuse(instructions, "a fault leads to the program's own handler");
  }

  entersKernel(isCall: boolean): void {
    if (!this.#isRecording) return;
    const before = this.#hart.save();
    // Now, since the call may replace the very page that it is on.
    const callers = isCall ? [...this.#open.keys()] : [];
    const sites = callers.map((recorder) => [recorder, recorder.siteOfCall(before)] as const);
    this.#entry = { before, sites: new Map(sites), outputs: [] };
  }

  leavesKernel(exitCode: number | undefined): void {
    if (!this.#entry) return;
    const { before, sites, outputs } = this.#entry;
    const after = this.#hart.save();
    this.#entry = undefined;
    for (const recorder of this.#open.keys()) {
      const { footprint } = recorder;
      const site = sites.get(recorder);
      if (site) recorder.seeCall(site, { before, after, outputs, exitCode });
      else if (!isSameContext(before, after) || footprint.takeWrites().length > 0)
        this.#refuse(footprint.now, "a timer's signal or another thread interrupts the program between system calls");
    }
    this.#handOverFinished();
  }

  get #isRecording(): boolean {
    return this.#open.size > 0;
  }

  get #nextStart(): number {
    return this.#all[this.#waiting[this.#waiting.length - 1]]?.start ?? Infinity;
  }

  #start(index: number): void {
    const lines = this.#recentLines?.latest() ?? new Uint32Array(0);
    this.#open.set(new StretchRecorder(this.#space, this.#all[index], this.#hart.save(), lines), index);
    this.#space.watch((change, page) => {
      for (const { footprint } of this.#open.keys()) footprint.beforeChange(change, page);
    });
  }

  #handOverFinished(): void {
    for (const [recorder, index] of this.#open) {
      if (!recorder.isFinished) continue;
      this.#open.delete(recorder);
      if (!this.#isRecording) this.#space.stopWatching();
      this.#onStretch(recorder.finish(), index);
    }
  }

  #refuse(instructions: number, cause: string): never {
    const at = instructions.toLocaleString("en-US");
    throw new InputError(`${this.#name}: at instruction ${at} of its run, ${cause}, which a snapshot cannot repeat`);
  }
}
