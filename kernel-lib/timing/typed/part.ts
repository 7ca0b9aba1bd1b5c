// A part is plain data, so it goes wherever a machine does: into keys, to workers and to compute nodes.
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { InputError } from "../../base/input-error.js";
import { isFields } from "../../base/schemas.js";

export type Role = "predictor" | "replacement" | "prefetcher";

/** A predictor, replacement policy or prefetcher of your own, as plain data. */
export interface Part<Plays extends Role = Role, Options extends object = object> {
  readonly role: Plays;
  readonly name: string;
  readonly options: Options;
  /** The options that it was defined with. */
  readonly defaults: Options;
  /** The text of the function that makes its hooks. */
  readonly code: string;
  /** Only if that uses other files: the file that each variable stands for, and the CommonJS text of all that they need. */
  readonly imports?: { variables: Record<string, string>; files: Record<string, string> };
}

export const isPart = (value: unknown): value is Part =>
  isFields(value) && typeof value.code === "string" && typeof value.name === "string" && isFields(value.options);

/** A copy as a key or the store has it, so that the two compare equal. */
export const asStored = <Data>(data: Data): Data => JSON.parse(JSON.stringify(data));

/** A checked copy. */
export function checkedOptions<Options extends object>(owner: string, options: Options): Options {
  if (!isFields(options)) throw new InputError(`${owner}: its options must be an object, such as { bits: 12 } or {}`);
  const odd = Object.keys(options).find((name) => !z.json().safeParse(options[name]).success);
  if (odd === undefined) return asStored(options);
  throw new InputError(
    `${owner}: its option ${odd} must be a finite number, text, true, false or null, or a list or object of those`,
  );
}

/**
 * The same part with some of its options changed.
 *
 * @example machine("modern", { predictor: { kind: withOptions(perceptron, { historyBits: 32 }) } })
 */
export function withOptions<Plays extends Role, Options extends object>(
  part: Part<Plays, Options>,
  changes: Partial<Options>,
): Part<Plays, Options> {
  if (!isPart(part)) throw new InputError("withOptions: the first argument must be a part, as `predictor(…)` gives");
  const owner = `${part.role} ${part.name}`;
  const defaults = part.defaults as Record<string, unknown>;
  const checked = checkedOptions(owner, changes);
  for (const [name, value] of Object.entries(checked)) {
    if (!Object.hasOwn(defaults, name)) {
      const known = Object.keys(defaults).join(", ");
      throw new InputError(`${owner}: no option "${name}"; ${known ? `the options are ${known}` : "it has none"}`);
    }
    if (value !== null && defaults[name] !== null && typeof value !== typeof defaults[name]) {
      const [usual, given] = [defaults[name], value].map((one) => JSON.stringify(one));
      throw new InputError(`${owner}: its option ${name} must be of the same type as ${usual}, not ${given}`);
    }
  }
  return { ...part, options: { ...part.options, ...checked } };
}

/** Such as "mine" or "mine(bits=14)". */
export function labelOf({ name, options, defaults }: Part): string {
  const changed = Object.entries(options)
    .filter(([option, value]) => !isDeepStrictEqual(value, (defaults as Record<string, unknown>)[option]))
    .map(([option, value]) => `${option}=${typeof value === "object" ? JSON.stringify(value) : value}`);
  return changed.length > 0 ? `${name}(${changed.join(", ")})` : name;
}
