// A segment that has run before is translated at once and as one module, which is kept for later runs. Its functions
// call each other directly, and nothing of it need be decoded, interpreted or optimised again.
import { readKept, writeKept } from "../../base/kept-code.js";
import { hostFuses } from "../../wasm/fused.js";
import { describe } from "./block-table.js";
import { type DecodedBlock, Exit } from "../translate/blocks.js";
import type { ExecutionOptions } from "../translate/execution.js";
import { type Footprint, jumpsOf, readFootprint, sizeOf } from "./footprint.js";
import { discoverRegion, type Region } from "../translate/region.js";
import type { Segment } from "./segments.js";
import { translate } from "../translate/translate.js";
import { TRANSLATOR_VERSION } from "./version.js";

export interface WholeTranslation {
  /** The size of the footprint that it was made from. */
  readonly size: number;
  /** The addresses of its blocks, in rising order. Their ids are in that order too, from the module's constant. */
  readonly blocks: Uint32Array;
  /** For each block, the index of its routine and its label. */
  readonly routines: Uint32Array;
  readonly labels: Uint32Array;
  /** Of the blocks, for the event stream. Plain code has none. */
  readonly descriptions: Uint8Array;
  readonly bytes: Buffer<ArrayBuffer>;
}

/** A new translation has to be optimised all over again, so the old one serves until the footprint has grown this much. */
const OUTGROWN = 1.1;

export function wholeTranslation(
  segment: Segment,
  memory: WebAssembly.Memory,
  options: ExecutionOptions,
): WholeTranslation | undefined {
  const footprint = segment.digest === undefined ? undefined : readFootprint(segment.digest);
  if (footprint === undefined) return undefined;
  const { tracing, loadValues, floatFlags } = options;
  const form = [tracing, tracing && loadValues, floatFlags, hostFuses()];
  const name = `translation ${TRANSLATOR_VERSION} ${form} ${segment.digest}`;
  const file = readKept(name);
  const kept = file && unpack(file);
  if (kept && sizeOf(footprint) <= OUTGROWN * kept.size) return kept;
  const made = translateWhole(segment, footprint, memory, options);
  writeKept(name, pack(made));
  return made;
}

function translateWhole(
  segment: Segment,
  footprint: Footprint,
  memory: WebAssembly.Memory,
  options: ExecutionOptions,
): WholeTranslation {
  const { blocks } = footprint;
  const indexOf = (pc: number): number => indexIn(blocks, pc);
  const regions = divide(segment, footprint);
  const [routines, labels] = [new Uint32Array(blocks.length), new Uint32Array(blocks.length)];
  regions.forEach(({ places }, routine) =>
    places.forEach((block, label) => {
      if (block === undefined) return;
      routines[indexOf(block.pc)] = routine;
      labels[indexOf(block.pc)] = label;
    }),
  );
  const { bytes } = translate(regions, { ...options, memory, idOf: ({ pc }) => indexOf(pc) });
  const traced = options.tracing ? Array.from(blocks, (pc) => (segment.blockAt(pc) as DecodedBlock).instructions) : [];
  return { size: sizeOf(footprint), blocks, routines, labels, descriptions: describe(traced), bytes };
}

/** A region for each function that is called by name, and then for whatever is left. */
function divide(segment: Segment, footprint: Footprint): Region[] {
  const blocks = Array.from(footprint.blocks, (pc) => segment.blockAt(pc) as DecodedBlock);
  const called = new Set(blocks.map(({ exit, target }) => (exit === Exit.call ? target : undefined)));
  const free = new Map(blocks.filter(({ pc }) => !called.has(pc)).map((block) => [block.pc, block]));
  const take = (pc: number): DecodedBlock | undefined => {
    const block = free.get(pc);
    free.delete(pc);
    return block;
  };
  const jumps = jumpsOf(footprint);
  const regionFrom = (start: DecodedBlock): Region => discoverRegion(start, take, (jump) => jumps.get(jump) ?? []);
  const regions = blocks.filter(({ pc }) => called.has(pc)).map(regionFrom);
  for (const [pc, block] of free) if (take(pc)) regions.push(regionFrom(block));
  return regions;
}

/** By binary search; -1 if it is not there. */
export function indexIn(sorted: Uint32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

function pack({ size, blocks, routines, labels, descriptions, bytes }: WholeTranslation): Buffer {
  const parts = [
    Uint32Array.of(size, blocks.length, descriptions.length),
    blocks,
    routines,
    labels,
    descriptions,
    bytes,
  ];
  return Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength)));
}

function unpack(file: Buffer<ArrayBuffer>): WholeTranslation {
  let position = 0;
  const next = (bytes: number): Buffer<ArrayBuffer> => file.subarray(position, (position += bytes));
  const words = (count: number): Uint32Array => new Uint32Array(new Uint8Array(next(4 * count)).buffer);
  const [size, count, described] = words(3);
  const [blocks, routines, labels] = [count, count, count].map(words);
  return { size, blocks, routines, labels, descriptions: new Uint8Array(next(described)), bytes: next(Infinity) };
}
