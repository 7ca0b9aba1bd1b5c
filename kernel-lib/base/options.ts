import { aChoiceOf, aNumber, aWholeNumber, type Expectation, requireValue } from "./expectation.js";
import { InputError } from "./input-error.js";

/** One option of a function: its default, and what else it may be. */
export interface Option<Value> extends Expectation {
  readonly default: Value;
}

export type OptionTable<Options> = { [Name in keyof Options]-?: Option<Exclude<Options[Name], undefined>> };

export function numberOption(fallback: number, expected: string, test: (value: number) => boolean): Option<number> {
  return { default: fallback, ...aNumber(expected, test) };
}

export function whole(fallback: number, low: number, high?: number): Option<number> {
  return { default: fallback, ...aWholeNumber(low, high) };
}

export const fraction = (fallback: number): Option<number> =>
  numberOption(fallback, "above 0 and below 1", (value) => value > 0 && value < 1);

export const positive = (fallback: number): Option<number> =>
  numberOption(fallback, "a number above 0", (value) => value > 0 && value < Infinity);

export const seed = (): Option<number> => whole(1, 0, 2 ** 32 - 1);

export function oneOf<Value>(...choices: Value[]): Option<Value> {
  return { default: choices[0], ...aChoiceOf(choices) };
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
  const chosen = Object.fromEntries(Object.entries(options).map(([name, option]) => [name, option.default]));
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(options, name)) {
      throw new InputError(`${owner}: no option "${name}"; the options are ${Object.keys(options).join(", ")}`);
    }
    if (value === undefined) continue;
    requireValue(`${owner}: ${name}`, value, options[name]);
    chosen[name] = value;
  }
  if (typeof chosen.seed === "number") seedListener?.(owner, chosen.seed);
  return chosen as Required<Options>;
}

/** Stands for a default that is worked out later, from the program. No user can give it. */
export const AUTOMATIC = -1;
