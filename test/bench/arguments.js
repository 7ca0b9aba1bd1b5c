import { parseArgs } from "node:util";
import { InputError, workloadNames } from "phaselab";
import { DESIGN_SETS } from "./coverage.js";
import { NOTEBOOKS } from "./notebooks.js";
import { MODES } from "./speed.js";
import { SQLITE } from "./speed-programs.js";

const BENCHMARKS = [
  "speed",
  "start",
  "overheads",
  "simpoint",
  "scaling",
  "simulate",
  "machines",
  "warming",
  "tweaks",
  "cells",
  "formats",
  "sqlite",
  "stacks",
  "parts",
  "champsim",
  "gem5",
  "snapshots",
  "sweep",
  "coverage",
  "hostile",
  "modern-sweep",
  "stretches",
  "assisted",
  "long",
  "many",
  "notebooks",
];
const DEBIAN = workloadNames("debian");
const FLAGS = ["rounds", "scale", "programs", "modes", "notebooks", "length", "designs", "keep"];

function among(kind, known, name) {
  if (known.includes(name)) return name;
  throw new InputError(`${name}: no such ${kind}; the ${kind}s are ${known.join(", ")}`);
}

const listOf = (kind, known, list) => list && [...new Set(list.split(","))].map((name) => among(kind, known, name));

function parse(args) {
  const options = Object.fromEntries(FLAGS.map((flag) => [flag, { type: "string" }]));
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${error.message}\nThe flags are ${FLAGS.map((flag) => `--${flag}`).join(", ")}`);
  }
}

/** The benchmarks to run and their options. What is not given is undefined, as each has its own defaults. */
export function readArguments(args) {
  const { values, positionals } = parse(args);
  const { rounds, scale, programs, modes, notebooks, length, designs, keep } = values;
  const empty = FLAGS.find((flag) => values[flag] === "");
  if (empty !== undefined) throw new InputError(`--${empty} needs a value`);
  if (rounds && !/^[1-9]\d*$/.test(rounds))
    throw new InputError(`--rounds must be a whole number of at least 1, not ${rounds}`);
  if (length && !(Number(length) >= 1))
    throw new InputError(`--length must be a number of instructions, not ${length}`);
  const benchmarks = positionals.length > 0 ? positionals : BENCHMARKS;
  const takesAny = benchmarks.every((name) =>
    [
      "speed",
      "overheads",
      "simulate",
      "machines",
      "stacks",
      "sweep",
      "coverage",
      "modern-sweep",
      "stretches",
      "assisted",
      "gem5",
      "snapshots",
    ].includes(name),
  );
  return {
    benchmarks: benchmarks.map((name) => among("benchmark", BENCHMARKS, name)),
    options: {
      rounds: rounds && Number(rounds),
      scale: scale && among("scale", ["tiny", "small", "ref"], scale),
      programs: listOf(
        "program",
        [...workloadNames(), ...(takesAny ? [...SQLITE, ...DEBIAN] : [])],
        programs?.replace(/^debian$/, DEBIAN.join()),
      ),
      modes: listOf("mode", Object.keys(MODES), modes),
      notebooks: listOf("notebook", NOTEBOOKS, notebooks),
      length: length && Number(length),
      designs: designs && among("design set", Object.keys(DESIGN_SETS), designs),
      keep,
    },
  };
}
