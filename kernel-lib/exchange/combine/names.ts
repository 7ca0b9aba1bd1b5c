// What the names of results, such as `point10.csv` or gem5's `cpt.simpoint_01_inst_…_weight_0.2_…`, say about them.
import type { Measurement } from "./measurements.js";

/** A number in each name, which no two share. */
export interface Numbering {
  numbers: number[];
  /** What the words before the numbers say that they count. */
  counts: "clusters" | "checkpoints" | "intervals" | undefined;
}

const WORDS = {
  clusters: /cluster(.?id)?[\W_]*$/i,
  checkpoints: /(cpt|ckpt|chkpt|checkpoints?)([\W_]+simpoint)?[\W_]*$/i,
  intervals: /(interval|slice)[\W_]*$/i,
} as const;

export const namesOf = (results: readonly Measurement[]): string[] => results.map(({ name = "" }) => name);

/** The matches that stand at the same place in every name, counted from its end, since folders above may differ. */
function columnsOf(names: readonly string[], pattern: RegExp): RegExpExecArray[][] {
  const found = names.map((name) => [...name.matchAll(pattern)]);
  const shared = found.reduce((least, { length }) => Math.min(least, length), Infinity);
  return Array.from({ length: shared }, (_, place) => found.map((matches) => matches[matches.length - shared + place]));
}

export function numberingsIn(names: readonly string[]): Numbering[] {
  // Digits amid letters that differ from name to name, as in a hash or a temporary folder, number nothing.
  const wordAround = ({ input, index, 0: digits }: RegExpExecArray): string =>
    `${/[a-z\d]*$/i.exec(input.slice(0, index))} ${/^[a-z\d]*/i.exec(input.slice(index + digits.length))}`;
  return columnsOf(names, /\d+/g)
    .filter((matches) => new Set(matches.map(wordAround)).size === 1)
    .map((matches): Numbering => {
      const before = names[0].slice(0, matches[0].index);
      const counts = (Object.keys(WORDS) as (keyof typeof WORDS)[]).find((kind) => WORDS[kind].test(before));
      return { numbers: matches.map(([digits]) => Number(digits)), counts };
    })
    .filter(({ numbers }) => new Set(numbers).size === names.length);
}

/** Each list of fractions that could be the points' weights, and whether the names call them so. */
export function fractionsIn(names: readonly string[]): { values: number[]; areWeights: boolean }[] {
  return columnsOf(names, /(?<![\d.])[01]\.\d+(e-\d+)?/g).map((matches) => ({
    values: matches.map(([text]) => Number(text)),
    areWeights: /weight[\W_]*$/i.test(names[0].slice(0, matches[0].index)),
  }));
}

/** Whether a shell could have put them in this order, in the C locale or in one that passes over punctuation. */
export function areInShellOrder(names: readonly string[]): boolean {
  const isSorted = (texts: readonly string[]): boolean => texts.every((text, at) => at === 0 || texts[at - 1] <= text);
  return isSorted(names) || isSorted(names.map((name) => name.toLowerCase().replace(/[\W_]/g, "")));
}
