// A claim's test stands beside its words in data/claims/. A paper's code only measures the figures that the test names.
import { InputError } from "../base/input-error.js";

/** For each figure, its limits, such as ">= 0.5, <= 2". */
export type Test = Readonly<Record<string, string>>;

/** A list meets a limit if each of its numbers does. */
export type Figures = Readonly<Record<string, number | readonly number[]>>;

const COMPARISONS: Record<string, (figure: number, limit: number) => boolean> = {
  "<": (figure, limit) => figure < limit,
  "<=": (figure, limit) => figure <= limit,
  ">": (figure, limit) => figure > limit,
  ">=": (figure, limit) => figure >= limit,
};

/** `claim` starts the messages. */
export function passes(claim: string, test: Test, figures: Figures): boolean {
  const results = Object.entries(test).flatMap(([name, limits]) => {
    if (!Object.hasOwn(figures, name)) throw new InputError(`${claim}: its test needs the figure "${name}"`);
    return limits.split(",").map((limit) => {
      const [sign, bound] = limit.trim().split(" ");
      if (!Object.hasOwn(COMPARISONS, sign) || Number.isNaN(Number(bound)))
        throw new InputError(`${claim}: a limit is written as in ">= 0.5", not "${limit}"`);
      return [figures[name]].flat().every((figure) => COMPARISONS[sign](figure, Number(bound)));
    });
  });
  return results.every(Boolean);
}
