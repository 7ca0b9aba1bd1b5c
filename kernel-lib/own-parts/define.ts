import { InputError } from "../base/input-error.js";
import type {
  CacheShape,
  PredictorHooks,
  PrefetcherHooks,
  PrefetchingCache,
  ReplacementHooks,
} from "../timing/typed/hooks.js";
import { checkedOptions, type Part, type Role } from "../timing/typed/part.js";
import { noteStart, placeText } from "../timing/typed/places.js";
import { type OutsideName, outsideNames } from "./outside-names.js";
import { whereTyped } from "./where-typed.js";

/**
 * A branch predictor of your own. `make` is called once for each run, and may use nothing from outside itself.
 *
 * @example
 * const lastTime = predictor("last-time", { bits: 12 }, ({ bits }) => {
 *   const wasTaken = new Uint8Array(1 << bits);
 *   const slot = (pc: number) => (pc >>> 1) % wasTaken.length;
 *   return {
 *     predict: (pc) => wasTaken[slot(pc)] === 1,
 *     update: (pc, taken) => void (wasTaken[slot(pc)] = Number(taken)),
 *   };
 * });
 * await record(workload("lz"), machine("modern", { predictor: { kind: lastTime } }));
 */
export function predictor<Options extends object>(
  name: string,
  options: Options,
  make: (options: Options) => PredictorHooks,
): Part<"predictor", Options> {
  return definePart({ role: "predictor", name, options, make }, predictor);
}

/**
 * A replacement policy of your own, for `l1d`, `l2` or `l3`.
 *
 * @example
 * const random = replacement("random", {}, (_, { ways }) => ({
 *   hit() {},
 *   victim: () => Math.floor(Math.random() * ways),
 *   fill() {},
 * }));
 * await record(workload("lz"), machine("modern", { l2: { replacement: random } }));
 */
export function replacement<Options extends object>(
  name: string,
  options: Options,
  make: (options: Options, cache: CacheShape) => ReplacementHooks,
): Part<"replacement", Options> {
  return definePart({ role: "replacement", name, options, make }, replacement);
}

/**
 * A prefetcher of your own, for `l1d`, `l2` or `l3`.
 *
 * @example
 * const ahead = prefetcher("ahead", { lines: 2 }, ({ lines }, { lineBytes, prefetch }) => ({
 *   access(pc, address, hit) {
 *     if (!hit) prefetch(address + lines * lineBytes);
 *   },
 * }));
 * await record(workload("lz"), machine("modern", { l2: { prefetcher: ahead } }));
 */
export function prefetcher<Options extends object>(
  name: string,
  options: Options,
  make: (options: Options, cache: PrefetchingCache) => PrefetcherHooks,
): Part<"prefetcher", Options> {
  return definePart({ role: "prefetcher", name, options, make }, prefetcher);
}

export interface Definition<Plays extends Role, Options> {
  role: Plays;
  name: string;
  options: Options;
  make: (options: Options, cache: never) => unknown;
}

/** Gives what a part needs so as to use these variables, and leaves out any that its file does not import. */
export type Importer = (variables: readonly string[]) => Part["imports"];

/** `callee` is the function that the user's code called. */
export function definePart<Plays extends Role, Options extends object>(
  { role, name, options, make }: Definition<Plays, Options>,
  callee: (...operands: never[]) => unknown,
  importsFor?: Importer,
): Part<Plays, Options> {
  if (typeof name !== "string" || name.trim() === "" || typeof make !== "function")
    throw new InputError(`${role}: takes a name, an object of options, and a function that makes the hooks`);
  const [code, start] = [String(make), whereTyped(make, callee)];
  const owner = (line: number): string =>
    `${placeText({ ...start, line: start.line + line - 1 })}: the ${role} ${name}`;
  const defaults = checkedOptions(owner(1), options);
  const outside = namesOutside(code, owner(1));
  const imports = importsFor?.(outside.map(({ variable }) => variable));
  const stray = outside.find(({ variable }) => !Object.hasOwn(imports?.variables ?? {}, variable));
  if (stray) throw new InputError(`${owner(stray.line)} ${whyNot(stray.written)}`);
  noteStart(code, start);
  return { role, name, options: checkedOptions(owner(1), options), defaults, code, ...(imports && { imports }) };
}

function namesOutside(code: string, owner: string): OutsideName[] {
  try {
    return outsideNames(`"use strict"; (${code})`);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InputError(`${owner} must be made by an arrow or a \`function\` that can stand alone: ${error.message}`);
  }
}

export function whyNot(name: string): string {
  if (name in globalThis) return `uses ${name}, but a part must give the same in every run and on every computer`;
  return (
    `uses ${name}, which is outside it. Move that inside, or pass it as an option; ` +
    "a part that `loadParts` or --parts reads may also import it from another file of yours"
  );
}
