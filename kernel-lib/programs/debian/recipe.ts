import type { Dice } from "./inputs/dice.js";

/** What a program is given at one scale. It starts in /tmp, which holds the files. */
export interface Plan {
  /** The arguments of each of its runs. */
  runs: string[][];
  /** One named "stdin" is also its standard input. */
  files(dice: Dice, executable: Buffer): Record<string, string | Uint8Array>;
}

export interface Recipe {
  /** The SPEC program that it descends from, or stands in for. */
  standsFor: string;
  description: string;
  /** In its root, as are the links. */
  executable: string;
  /** What the packages' scripts would have linked, and to what. */
  links?: Readonly<Record<string, string>>;
  environment?: Readonly<Record<string, string>>;
  plans: Readonly<Record<"tiny" | "small" | "ref", Plan> & { long?: Plan }>;
}

/** The plans, from the sizes at tiny, small and ref, and perhaps one for 10^11 instructions. */
export function atSizes<Size>([tiny, small, ref, long]: readonly Size[], plan: (size: Size) => Plan): Recipe["plans"] {
  return { tiny: plan(tiny), small: plan(small), ref: plan(ref), ...(long !== undefined && { long: plan(long) }) };
}

export const words = (text: string): string[] => text.split(" ");
