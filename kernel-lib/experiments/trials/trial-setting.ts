import { InputError } from "../../base/input-error.js";
import type { Sampler } from "../../model/sampler.js";
import { METHODS } from "../../samplers/methods.js";
import type { Run } from "../record.js";
import type { BareSetting } from "../tasks/trial.js";
import { methodOrSampler } from "./old-releases.js";

type MethodOptions = Readonly<Record<string, unknown>>;

/** Makes a sampler from its options, as `smarts` and `pgss` do. Among them is always `seed`. */
export type Method = (options: never) => Sampler;

type AnyMethod = string | Method | Sampler;

/** A method with its options, as `trials` takes it. */
export interface TrialSetting<Given extends AnyMethod = string> {
  /** A bundled method's name on the command line, or a method of your own. */
  method: Given;
  /** Its options, but for the seed; or a function that gives them for each run. */
  options?: MethodOptions | ((run: Run) => MethodOptions);
  /** Drives the simulator, not the recording. */
  live?: boolean;
}

/** A sampler of your own, which has no options and no seed. */
export interface SamplerSetting {
  sampler: Sampler;
  /** Drives the simulator, not the recording. */
  live?: boolean;
}

export type AnySetting = TrialSetting<AnyMethod>;

/** A sampler is the same as a method that always makes it. */
export function asMethodSetting(owner: string, setting: AnySetting | SamplerSetting): AnySetting {
  if ("method" in setting) return setting;
  const { sampler, ...others } = setting;
  if (typeof sampler !== "function")
    throw new InputError(`${owner}: a setting needs a method, or a function as its sampler`);
  if ("options" in others)
    throw new InputError(`${owner}: a sampler takes no options; give a function that makes one as the method`);
  const name = sampler.name === "sampler" ? "" : sampler.name;
  return { ...others, method: Object.defineProperty(() => sampler, "name", { value: name }) };
}

/** A setting for one run. */
export interface Resolved {
  samplerFor(seed: number): Sampler;
  live: boolean;
  /** Undefined for a user's method, which may read any variable, and so can be neither sent to a worker nor keyed. */
  bare: BareSetting | undefined;
}

export interface Group {
  run: Run;
  settings: readonly Resolved[];
}

const bundledName = (method: AnyMethod): string | undefined =>
  Object.keys(METHODS).find((name) => name === method || METHODS[name] === method);

/** What a table calls it. */
export const nameOf = (method: AnyMethod): string =>
  bundledName(method) ?? (((method as Method).name !== "method" && (method as Method).name) || "your method");

/** Checks the method and its options. `owner` starts the messages. */
export function resolveSetting(
  owner: string,
  { method, options = {}, live = false }: AnySetting,
  run: Run,
  seed: number,
): Resolved {
  const bundled = bundledName(method);
  if (bundled === undefined && typeof method !== "function")
    throw new InputError(`${method}: no such method; the methods are ${Object.keys(METHODS).join(", ")}`);
  const given = typeof options === "function" ? options(run) : options;
  if ("seed" in given) throw new InputError(`${owner}: it gives ${nameOf(method)} its seeds, so leave its seed out`);
  const make = bundled === undefined ? ownMethod(owner, method as Method, given) : METHODS[bundled];
  const samplerFor = (seed: number): Sampler => make({ ...given, seed });
  samplerFor(seed);
  return { samplerFor, live, bare: bundled === undefined ? undefined : { method: bundled, options: given, live } };
}

function ownMethod(owner: string, method: Method | Sampler, given: MethodOptions): (options: object) => Sampler {
  if (Object.keys(given).length === 0) return (options) => methodOrSampler(method, options);
  return (options) => {
    const made = (method as Method)(options as never);
    if (typeof made === "function") return made;
    throw new InputError(`${owner}: ${nameOf(method)} is given options, so it must take them and return a sampler`);
  };
}
