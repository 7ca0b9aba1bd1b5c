import { readKept, writeKept } from "../../base/kept-code.js";
import { addJump, type Jumps } from "../translate/jump-log.js";
import { TRANSLATOR_VERSION } from "./version.js";

/** What earlier runs have used of a segment. It only guides translation. */
export interface Footprint {
  /** The addresses of the blocks, in rising order. */
  readonly blocks: Uint32Array;
  /** Pairs of a jump through a register and a target. */
  readonly jumps: Uint32Array;
}

const nameOf = (digest: string): string => `footprint ${TRANSLATOR_VERSION} ${digest}`;

export function readFootprint(digest: string): Footprint | undefined {
  const file = readKept(nameOf(digest));
  if (file === undefined) return undefined;
  const words = new Uint32Array(new Uint8Array(file).buffer);
  return { blocks: words.subarray(1, 1 + words[0]), jumps: words.subarray(1 + words[0]) };
}

export const sizeOf = ({ blocks, jumps }: Footprint): number => blocks.length + jumps.length / 2;

export function jumpsOf({ jumps: pairs }: Footprint, into: Jumps = new Map()): Jumps {
  for (let word = 0; word < pairs.length; word += 2) addJump(into, pairs[word], pairs[word + 1]);
  return into;
}

/** In rising order. */
function union(first: ArrayLike<number>, second: ArrayLike<number>): Uint32Array {
  const both = new Uint32Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both.sort().filter((value, index) => index === 0 || value !== both[index - 1]);
}

/** Adds what this run has used. */
export function extendFootprint(digest: string, blocks: readonly number[], jumps: Jumps): void {
  const earlier = readFootprint(digest) ?? { blocks: new Uint32Array(0), jumps: new Uint32Array(0) };
  const pairs = [...jumpsOf(earlier, jumps)].flatMap(([from, targets]) => [...targets].flatMap((to) => [from, to]));
  const all = union(earlier.blocks, blocks);
  const merged = { blocks: all, jumps: Uint32Array.from(pairs) };
  if (sizeOf(merged) === sizeOf(earlier)) return;
  const parts = [Uint32Array.of(all.length), all, merged.jumps];
  writeKept(nameOf(digest), Buffer.concat(parts.map(({ buffer }) => new Uint8Array(buffer))));
}
