import { type Instance, instantiate } from "../../wasm/module.js";
import type { BlockTable } from "./block-table.js";
import { type DecodedBlock, Exit } from "../translate/blocks.js";
import type { Dispatcher, Route } from "../translate/dispatcher.js";
import type { ExecutionOptions } from "../translate/execution.js";
import { extendFootprint } from "./footprint.js";
import { type Jumps, loggedTargets } from "../translate/jump-log.js";
import type { Listings } from "../translate/listings.js";
import { discoverRegion, type Region } from "../translate/region.js";
import type { Routine } from "../translate/routine.js";
import type { Segment, Segments } from "./segments.js";
import { translate } from "../translate/translate.js";
import { indexIn, type WholeTranslation, wholeTranslation } from "./whole-segment.js";

export interface CodeOptions extends ExecutionOptions {
  /** How many times a block is interpreted before it is hot, and due to be translated. */
  translateAfter: number;
  /** Whether to use the code that earlier runs have kept. */
  usesKeptCode: boolean;
}

/** What the segments of one form of code have in common. */
export interface Workshop {
  readonly options: CodeOptions;
  readonly memory: WebAssembly.Memory;
  readonly segments: Segments;
  readonly table: BlockTable;
  readonly dispatcher: Dispatcher;
  readonly listings: Listings;
  interpreter(): Routine;
}

/** Compared with a hot block, how often others must have run to be translated along with it, and to be called by it. */
const WARM_SHARE = 0.01;
const CALLEE_SHARE = 0.1;
/**
 * The same for being translated in later runs, if a segment has used more blocks than this. Most of so many run too
 * seldom to pay for that. Of fewer, all are kept, so that later runs need not warm the decoder up.
 */
const KEPT_SHARE = 0.05;
const MOST_BLOCKS_KEPT_ALL = 40_000;
/** Some repeated code keeps a hot loop in one routine; without a limit, each case of a switch would copy it all. */
const REPEAT_LIMIT = 100;
/**
 * A module costs as much as a hundred instructions in it, and calls between modules are slow. So a hot block runs this
 * many times as long again before it is translated, along with all that have become hot meanwhile.
 */
const PATIENCE = 4;

/** A segment's code in one form. What earlier runs have not left is listed for the interpreter, until it gets hot. */
export class SegmentCode {
  readonly #segment: Segment;
  readonly #workshop: Workshop;
  readonly #whole: (WholeTranslation & Instance & { firstId: number }) | undefined;
  readonly #listed: Map<number, Route> = new Map();
  readonly #translated: Map<number, Route> = new Map();
  readonly #hot: Set<number> = new Set();

  constructor(segment: Segment, workshop: Workshop) {
    const { memory, options, table, dispatcher } = workshop;
    this.#segment = segment;
    this.#workshop = workshop;
    const whole = options.usesKeptCode ? wholeTranslation(segment, memory, options) : undefined;
    if (whole === undefined) return;
    const firstId = options.tracing ? table.add(whole.blocks, whole.descriptions) : 0;
    const instance = instantiate(whole.bytes, { memory, constant: firstId, callees: dispatcher.shared }, true);
    this.#whole = { ...whole, ...instance, firstId };
  }

  /** In the event stream; 0 in plain code. */
  idOf(block: DecodedBlock): number {
    const { options, table } = this.#workshop;
    if (!options.tracing) return 0;
    const index = this.#whole ? indexIn(this.#whole.blocks, block.pc) : -1;
    return this.#whole && index >= 0 ? this.#whole.firstId + index : table.idOf(block);
  }

  /** Undefined if the address holds no instruction. */
  routeTo(pc: number): Route | undefined {
    return this.#translatedAt(pc) ?? this.#listed.get(pc) ?? this.#list(pc);
  }

  /** A block has used up its runs in the interpreter. The first time, it gets more and waits for others to join it. */
  noteHot(pc: number): void {
    const { listings, options } = this.#workshop;
    const listed = this.#listed.get(pc);
    if (listed === undefined || this.#hot.has(pc)) return this.#translate(new Set([pc, ...this.#hot]));
    this.#hot.add(pc);
    listings.setRunsLeft(listed.label, PATIENCE * options.translateAfter);
  }

  /** Translates hot blocks, those around them that run too, and the functions that they call. */
  #translate(hot: ReadonlySet<number>): void {
    const { memory, options, dispatcher, listings } = this.#workshop;
    const regions = this.#regionsAround(hot);
    const { bytes, callees } = translate(regions, {
      ...options,
      memory,
      idOf: (block) => this.idOf(block),
      routeTo: (target) => this.#translatedAt(target),
    });
    const { functions } = instantiate(bytes, { memory, callees: [...dispatcher.shared, ...callees] });
    regions.forEach(({ places }, index) => {
      const routine = functions.get(index) as Routine;
      places.forEach((block, label) => {
        if (block === undefined) return;
        const listed = this.#listed.get(block.pc);
        if (listed) listings.setRunsLeft(listed.label, 0);
        this.#translated.set(block.pc, { routine, label });
        dispatcher.reroute(block.pc, { routine, label });
      });
    });
    this.#hot.clear();
  }

  forgetListings(): void {
    this.#listed.clear();
    this.#hot.clear();
  }

  /** Leaves later runs what this one has learnt and optimised. */
  keep(jumps: Jumps): void {
    const { digest } = this.#segment;
    if (digest === undefined) return;
    const blocks = [...this.#translated.keys()];
    const isLarge = this.#listed.size + (this.#whole?.blocks.length ?? 0) > MOST_BLOCKS_KEPT_ALL;
    for (const [pc, listed] of this.#listed) if (!isLarge || this.#hasRun(pc, listed, KEPT_SHARE)) blocks.push(pc);
    const isOwn = ([from]: [number, unknown]): boolean => this.#segment.covers(from);
    extendFootprint(digest, blocks, new Map([...jumps].filter(isOwn)));
    this.#whole?.keep();
  }

  #translatedAt(pc: number): Route | undefined {
    const [whole, recent] = [this.#whole, this.#translated.get(pc)];
    const index = whole === undefined || recent ? -1 : indexIn(whole.blocks, pc);
    if (whole === undefined || index < 0) return recent;
    return { routine: whole.functions.get(whole.routines[index]) as Routine, label: whole.labels[index] };
  }

  #list(pc: number): Route | undefined {
    const { options, listings, interpreter } = this.#workshop;
    const block = this.#segment.blockAt(pc);
    if (block === undefined) return undefined;
    const label = listings.add(block, this.idOf(block), options.translateAfter);
    // Another segment may be replaced without this one.
    if (block.target !== undefined && this.#segment.covers(block.target)) listings.allowShortcut(label, "toTarget");
    if (this.#segment.covers(block.end)) listings.allowShortcut(label, "toEnd");
    const route = { routine: interpreter(), label };
    this.#listed.set(pc, route);
    return route;
  }

  #regionsAround(hot: ReadonlySet<number>): Region[] {
    const regions: Region[] = [];
    const taken = new Set<number>();
    const starts = new Set(hot);
    for (const start of starts) {
      let repeated = 0;
      const admit = (pc: number): DecodedBlock | undefined => {
        const isRepeat = this.#translated.has(pc);
        if (taken.has(pc) || !(isRepeat ? repeated < REPEAT_LIMIT : this.#isWaiting(pc, WARM_SHARE))) return undefined;
        const block = this.#segment.blockAt(pc);
        if (block !== undefined) taken.add(pc);
        if (isRepeat) repeated += block?.instructions.length ?? 0;
        return block;
      };
      const first = admit(start);
      if (first === undefined) continue;
      const region = discoverRegion(first, admit, (jump) => loggedTargets(this.#workshop.memory, jump));
      regions.push(region);
      for (const block of region.places) {
        const callee = block?.exit === Exit.call ? block.target : undefined;
        if (callee !== undefined && this.#isWaiting(callee, CALLEE_SHARE)) starts.add(callee);
      }
    }
    return regions;
  }

  /** Whether a block is not translated, and has run for at least this share of what makes it hot. */
  #isWaiting(pc: number, share: number): boolean {
    const listed = this.#listed.get(pc);
    if (!this.#hasRun(pc, listed, share) || this.#translatedAt(pc)) return false;
    return listed !== undefined || this.#workshop.segments.contains(this.#segment, pc);
  }

  #hasRun(pc: number, listed: Route | undefined, share: number): boolean {
    const { listings, options } = this.#workshop;
    const runs = listed ? options.translateAfter - listings.runsLeft(listed.label) : 0;
    return runs >= share * options.translateAfter || this.#hot.has(pc);
  }
}
