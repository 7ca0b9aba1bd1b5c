// SimPoint 3.2's flags. They have one dash and a long name, which commander cannot parse.
import { z } from "zod";
import { aChoiceOf, aNumber, aWholeNumber, requireValue } from "../../base/schemas.js";
import { InputError } from "../../base/input-error.js";

interface Flag<Value> {
  /** Of what `parse` gives. A flag that takes no value has none. */
  schema?: z.ZodType;
  help: string;
  parse(text: string): Value | undefined;
}

const MOST_K = 10_000;

const file = (help: string): Flag<string> => ({ schema: z.string().min(1).describe("a file"), help, parse: String });

const alone = (help: string): Flag<boolean> => ({ help, parse: () => true });

/** SimPoint drops a fraction, and scripts rely on that: they pass a square root as -maxK. */
function whole(help: string, low: number, high: number = 2 ** 31 - 1): Flag<number> {
  const parse = (text: string): number | undefined => (/^[+-]?\d+(\.\d*)?$/.test(text) ? parseInt(text) : undefined);
  return { schema: aWholeNumber(low, high), help, parse };
}

function share(help: string): Flag<number> {
  const parse = (text: string): number | undefined => (text.trim() === "" ? undefined : +text);
  return { schema: aNumber("from 0 to 1", (value) => value >= 0 && value <= 1), help, parse };
}

function choice<Word extends string>(help: string, ...words: Word[]): Flag<Word> {
  return { schema: aChoiceOf(words, words.join(" or ")), help, parse: (text) => text as Word };
}

/** The word stands for Infinity. */
function orWord(word: string, { schema, help, parse }: Flag<number>): Flag<number> {
  return {
    schema: schema?.or(z.literal(Infinity)).describe(`${schema.description}, or ${word}`),
    help,
    parse: (text) => (text === word ? Infinity : parse(text)),
  };
}

const seed = (help: string): Flag<number> => whole(help, -(2 ** 31), 2 ** 32 - 1);

/** "search" is the empty list. */
function parseKs(typed: string): number[] | undefined {
  const text = typed.replace(/(?<=\d)\.\d*(?=[,:]|$)/g, "");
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
  loadProjMatrixTxtFmt: file("the matrix to project with, as text"),
  loadProjMatrixBinFmt: file("the same, in binary"),
  loadVectorWeights: file("each vector's weight, which turns -fixedLength off"),
  loadInitCtrs: file("the centres to start from, in place of a search"),
  loadInitLabels: file("each vector's first cluster, in place of a search"),
  inputVectorsGzipped: alone("accepted; packed files are recognised without it"),
  numFVs: whole("how many vectors the file must have", 1),
  FVDim: whole("what its largest block number must be", 1),
  k: {
    schema: z.array(z.number()).describe(`search, or a list such as 4,6:8,10:5:30 of numbers up to ${MOST_K}`),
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
  sampleSize: whole("find the centres from this many vectors (-1, for all)", -1),
  seedsample: seed("seeds that sample"),
  verbose: whole("accepted; the summary is always the same", 0),
  saveSimpoints: file("write each cluster's interval"),
  saveSimpointWeights: file("write each cluster's weight"),
  saveLabels: file("write each interval's cluster and its distance from the centre"),
  saveVectorWeights: file("write each vector's share of the run"),
  saveVectorsTxtFmt: file("write the projected vectors, as text"),
  saveVectorsBinFmt: file("the same, in binary"),
  saveProjMatrixTxtFmt: file("write the projection's matrix, as text"),
  saveProjMatrixBinFmt: file("the same, in binary"),
  saveInitCtrs: file("write the centres from which the clustering started"),
  saveFinalCtrs: file("write the clusters' centres"),
  saveAll: alone("write the files of every k that is tried, as FILE.run_<n>_k_<k>"),
} as const;

export type SimpointFlags = { [Name in keyof typeof FLAGS]?: ReturnType<(typeof FLAGS)[Name]["parse"]> };

export const SIMPOINT_HELP: string = Object.entries(FLAGS)
  .map(([name, { help }]) => `  -${name.padEnd(22)}${help}`)
  .join("\n");

export function parseSimpointFlags(args: readonly string[]): SimpointFlags {
  const flags: Record<string, unknown> = {};
  for (let at = 0; at < args.length; at++) {
    const [word, name] = [args[at], args[at].slice(1)];
    if (!word.startsWith("-") || !Object.hasOwn(FLAGS, name))
      throw new InputError(`${word}: no such flag; see phaselab simpoint --help`);
    const { schema, parse } = FLAGS[name as keyof typeof FLAGS];
    const text = schema ? args[++at] : "";
    if (text === undefined) throw new InputError(`${word} needs a value: ${schema?.description}`);
    flags[name] = parse(text);
    if (schema) requireValue(word, flags[name], schema, text);
  }
  requireSensible(flags);
  return flags;
}

type FlagName = keyof SimpointFlags;

const MATRICES: readonly FlagName[] = ["loadProjMatrixTxtFmt", "loadProjMatrixBinFmt"];
const OF_PROJECTION: readonly FlagName[] = [...MATRICES, "saveProjMatrixTxtFmt", "saveProjMatrixBinFmt"];

/** A flag that another would make void is refused, so that nobody believes that it did something. */
function requireSensible(flags: SimpointFlags): void {
  const given = (...names: readonly FlagName[]): string[] =>
    names.filter((name) => flags[name] !== undefined).map((name) => `-${name}`);
  const refuse = ([first]: string[], [second]: string[]): void => {
    if (first && second) throw new InputError(`simpoint: ${first} does not go with ${second}`);
  };
  if (given("loadFVFile", "loadVectorsTxtFmt", "loadVectorsBinFmt").length !== 1)
    throw new InputError("simpoint: give exactly one of -loadFVFile, -loadVectorsTxtFmt and -loadVectorsBinFmt");
  refuse(given("dim", "numFVs", "FVDim", ...OF_PROJECTION), given("loadVectorsTxtFmt", "loadVectorsBinFmt"));
  refuse(given(...OF_PROJECTION), flags.dim === Infinity ? ["-dim noProject"] : []);
  refuse(given(...MATRICES), given(...MATRICES, "seedproj").slice(1));
  const starts = given("loadInitCtrs", "loadInitLabels");
  refuse(starts, [...starts.slice(1), ...given("k", "maxK", "numInitSeeds", "seedkm", "initkm", "bicThreshold")]);
  if (starts.length === 0 && !flags.k?.length && flags.maxK === undefined)
    throw new InputError("simpoint: give -maxK to search for k, or give -k");
}
