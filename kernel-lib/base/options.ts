import { z } from "zod";
import { InputError } from "./input-error.js";
import { aChoiceOf, aNumber, aWholeNumber, complaintAbout } from "./schemas.js";

/** One option of a function: what it may be, and its default. */
export type Option<Value> = z.ZodType<Value>;

export type OptionTable<Options> = { [Name in keyof Options]-?: Option<Exclude<Options[Name], undefined>> };

export const numberOption = (fallback: number, expected: string, test: (value: number) => boolean): Option<number> =>
  aNumber(expected, test).default(fallback);

export const whole = (fallback: number, low: number, high?: number): Option<number> =>
  aWholeNumber(low, high).default(fallback);

export const fraction = (fallback: number): Option<number> =>
  numberOption(fallback, "above 0 and below 1", (value) => value > 0 && value < 1);

export const positive = (fallback: number): Option<number> =>
  numberOption(fallback, "a number above 0", (value) => value > 0 && value < Infinity);

export const SEED: z.ZodType<number> = aWholeNumber(0, 2 ** 32 - 1);

export const seed = (): Option<number> => SEED.default(1);

/** The first is the default. */
export function oneOf<Value extends string | number | boolean>(...choices: Value[]): Option<Value> {
  return aChoiceOf(choices).default(choices[0] as never);
}

let seedListener: ((owner: string, seed: number) => void) | undefined;

/** Lets the outer layers hear of every seed that is chosen, a default one too. */
export function setSeedListener(listen: (owner: string, seed: number) => void): void {
  seedListener = listen;
}

/** The options with their defaults filled in. A wrong one is refused by name, with its range. */
export function readOptions<Options extends object>(
  owner: string,
  table: OptionTable<Options>,
  given: Options,
): Required<Options> {
  const options = table as Record<string, Option<unknown>>;
  // Compiling a schema pays only if it is used again.
  const { data: chosen, error } = z.strictObject(options).safeParse(given, { jitless: true });
  if (error) {
    const stray = error.issues.find((issue) => issue.code === "unrecognized_keys")?.keys[0];
    if (stray !== undefined)
      throw new InputError(`${owner}: no option "${stray}"; the options are ${Object.keys(options).join(", ")}`);
    const [name] = error.issues[0].path as (keyof Options & string)[];
    if (name === undefined) throw new InputError(`${owner}: its options must be an object`);
    throw new InputError(`${owner}: ${name} ${complaintAbout(given[name], options[name])}`);
  }
  if (typeof chosen.seed === "number") seedListener?.(owner, chosen.seed);
  return chosen as Required<Options>;
}

/** Stands for a default that is worked out later, from the program. No user can give it. */
export const AUTOMATIC = -1;
