import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { draftPath } from "../../base/draft-names.js";
import { InputError } from "../../base/input-error.js";
import { readUserFile } from "../../base/user-files.js";
import { program, type Program, type ProgramOptions } from "../program.js";
import { Dice } from "./inputs/dice.js";
import { differenceFromPins, INPUTS, installedPackages, rootOf } from "./installed.js";
import { installedAs, LONG_NAMES } from "./long-names.js";
import type { Plan, Recipe } from "./recipe.js";
import { recipeOf } from "./recipes.js";

/** Raise it when a generator changes, or the inputs that users already have would be kept. A test pins them. */
const INPUTS_REVISION = 1;

type Scale = keyof Recipe["plans"];

/** A program of the Debian suite, for a caller who has arguments and files of their own. */
export function debianProgram(name: string, options: ProgramOptions = {}): Program {
  const installed = installedAs(name);
  const { executable, environment } = recipeOf(installed);
  const packages = installedPackages(installed);
  if (packages === undefined) throw new InputError(`${name}: is not installed; run \`phaselab suite install\``);
  warnOnceIfNotPinned(installed);
  const sysroot = rootOf(installed);
  const chosen = { ...options, name, sysroot, environment: { ...environment, ...options.environment } };
  return { ...program(join(sysroot, executable), chosen), packages };
}

const warned: Set<string> = new Set();

function warnOnceIfNotPinned(program: string): void {
  const difference = warned.has(program) ? undefined : differenceFromPins(program);
  if (difference === undefined) return;
  warned.add(program);
  console.warn(`phaselab: ${program} ${difference}`);
}

const planOf = (name: string, scale: Scale): Plan => recipeOf(name).plans[scale] as Plan;

export const inputsOf = (
  name: string,
  scale: Scale,
  seed: number,
  executable: Buffer,
): Record<string, string | Uint8Array> => planOf(name, scale).files(new Dice(`${name} ${seed}`), executable);

/** The same with the suite's inputs, which are generated when they are first needed. */
export function debianWorkload(given: string, asked: Scale, seed: number): Program {
  const name = installedAs(given);
  const scale = LONG_NAMES.includes(given) && asked === "ref" ? "long" : asked;
  const [args, ...laterArgs] = planOf(name, scale).runs;
  const made = debianProgram(given, { args });
  const startingFiles = `/${INPUTS}/${scale}-seed-${seed}-revision-${INPUTS_REVISION}`;
  const folder = join(rootOf(name), startingFiles);
  if (!existsSync(folder)) writeWhole(folder, inputsOf(name, scale, seed, readUserFile(made.path)));
  const stdin = existsSync(join(folder, "stdin")) ? readFileSync(join(folder, "stdin"), "utf8") : "";
  return { ...made, stdin, laterArgs, startingFiles, workingDirectory: "/tmp", checksItself: true };
}

function writeWhole(folder: string, files: Record<string, string | Uint8Array>): void {
  const draft = draftPath(folder);
  try {
    mkdirSync(draft, { recursive: true });
    for (const [name, contents] of Object.entries(files)) writeFileSync(join(draft, name), contents);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    // Another process may have written the same files first.
    if (!existsSync(folder)) throw new InputError(`${folder}: cannot write the inputs (${(error as Error).message})`);
  }
}
