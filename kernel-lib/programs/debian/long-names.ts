// A program that has an input for 10^11 instructions has a second name, under which `ref` is that input.
import { ALL_DEBIAN_NAMES, recipeOf } from "./recipes.js";

const SUFFIX = "-long";

export const LONG_NAMES: readonly string[] = ALL_DEBIAN_NAMES.flatMap((name) =>
  recipeOf(name).plans.long ? name + SUFFIX : [],
);

export const installedAs = (name: string): string => (LONG_NAMES.includes(name) ? name.slice(0, -SUFFIX.length) : name);
