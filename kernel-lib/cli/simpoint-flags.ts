// SimPoint 3.2's flags. They have one dash and a long name, which commander cannot parse.
import { aChoiceOf, aNumber, aWholeNumber, type Expectation, requireValue } from "../base/expectation.js";
import { InputError } from "../base/input-error.js";

/** `expected` is empty for a flag that takes no value. */
interface Flag<Value> extends Expectation {
  help: string;
  parse(text: string): Value | undefined;
}

const MOST_K = 10_000;

const file = (help: string): Flag<string> => ({ expected: "a file", accepts: Boolean, help, parse: String });

function whole(help: string, low: number, high: number = 2 ** 31 - 1): Flag<number> {
  return { ...aWholeNumber(low, high), help, parse: (text) => (/^[+-]?\d+$/.test(text) ? +text : undefined) };
}

function share(help: string): Flag<number> {
  const parse = (text: string): number | undefined => (text.trim() === "" ? undefined : +text);
  return { ...aNumber("from 0 to 1", (value) => value >= 0 && value <= 1), help, parse };
}

function choice<Word extends string>(help: string, ...words: Word[]): Flag<Word> {
  return { ...aChoiceOf(words, words.join(" or ")), help, parse: (text) => text as Word };
}

/** The word stands for Infinity. */
function orWord(word: string, { expected, accepts, help, parse }: Flag<number>): Flag<number> {
  return {
    expected: `${expected}, or ${word}`,
    accepts: (value) => value === Infinity || accepts(value),
    help,
    parse: (text) => (text === word ? Infinity : parse(text)),
  };
}

const seed = (help: string): Flag<number> => whole(help, -(2 ** 31), 2 ** 32 - 1);

/** "search" is the empty list. */
function parseKs(text: string): number[] | undefined {
  if (text === "search") return [];
  if (!/^\d+((:-?\d+)?:\d+)?(,\d+((:-?\d+)?:\d+)?)*$/.test(text)) return undefined;
  const ks: number[] = [];
  for (const range of text.split(",")) {
    const parts = range.split(":").map(Number);
    const [start, end, step] = [parts[0], parts[parts.length - 1], parts.length === 3 ? Math.abs(parts[1]) : 1];
    if (Math.min(start, end, step) < 1 || Math.max(start, end) > MOST_K) return undefined;
    for (let offset = 0; offset <= Math.abs(end - start); offset += step)
      ks.push(start + Math.sign(end - start) * offset);
  }
  return ks;
}

const FLAGS = {
  loadFVFile: file("basic block vectors"),
  loadVectorsTxtFmt: file("vectors that SimPoint has projected, as text"),
  loadVectorsBinFmt: file("the same, in binary"),
  inputVectorsGzipped: {
    expected: "",
    accepts: Boolean,
    help: "accepted; gzip and xz are recognised without it",
    parse: (): boolean => true,
  },
  numFVs: whole("how many vectors the file must have", 1),
  FVDim: whole("what its largest block number must be", 1),
  k: {
    expected: `search, or a list such as 4,6:8,10:5:30 of numbers up to ${MOST_K}`,
    accepts: Array.isArray,
    help: "the clusters to try (search)",
    parse: parseKs,
  },
  maxK: whole("the most clusters to search", 1, MOST_K),
  dim: orWord("noProject", whole("dimensions to project to (15)", 1, 1000)),
  iters: orWord("off", whole("the most steps of k-means (100)", 0)),
  numInitSeeds: whole("starts for each k (5)", 1, 10_000),
  bicThreshold: share("how good a BIC score is enough (0.9)"),
  coveragePct: share("also save the largest clusters that cover this share, in FILE.lpt<share>"),
  fixedLength: choice("whether all vectors weigh the same (on)", "on", "off"),
  initkm: choice("starting centres drawn at random, or furthest first (samp)", "samp", "ff"),
  seedkm: seed("seeds the starting centres"),
  seedproj: seed("seeds the projection"),
  seedsample: seed("accepted; all vectors are always used"),
  saveSimpoints: file("write each cluster's interval"),
  saveSimpointWeights: file("write each cluster's weight"),
  saveLabels: file("write each interval's cluster and its distance from the centre"),
} as const;

const NOT_SUPPORTED: readonly string[] = [
  ...["saveAll", "saveVectorWeights", "saveInitCtrs", "saveFinalCtrs", "saveVectorsTxtFmt", "saveVectorsBinFmt"],
  ...["saveProjMatrixTxtFmt", "saveProjMatrixBinFmt", "loadProjMatrixTxtFmt", "loadProjMatrixBinFmt"],
  ...["loadInitCtrs", "loadInitLabels", "loadVectorWeights", "sampleSize", "verbose"],
];

export type SimpointFlags = { [Name in keyof typeof FLAGS]?: ReturnType<(typeof FLAGS)[Name]["parse"]> };

export const SIMPOINT_HELP: string = Object.entries(FLAGS)
  .map(([name, { help }]) => `  -${name.padEnd(21)}${help}`)
  .join("\n");

export function parseSimpointFlags(args: readonly string[]): SimpointFlags {
  const flags: Record<string, unknown> = {};
  for (let at = 0; at < args.length; at++) {
    const [word, name] = [args[at], args[at].slice(1)];
    if (NOT_SUPPORTED.includes(name)) throw new InputError(`${word}: this flag of SimPoint's is not supported`);
    if (!word.startsWith("-") || !Object.hasOwn(FLAGS, name))
      throw new InputError(`${word}: no such flag; see phaselab simpoint --help`);
    const { expected, accepts, parse } = FLAGS[name as keyof typeof FLAGS];
    const text = expected === "" ? "" : args[++at];
    if (text === undefined) throw new InputError(`${word} needs a value: ${expected}`);
    flags[name] = parse(text);
    requireValue(word, flags[name], { expected, accepts }, text);
  }
  return flags;
}
