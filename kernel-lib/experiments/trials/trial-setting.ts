import { InputError } from "../../base/input-error.js";
import type { Sampler } from "../../model/sampler.js";
import { METHODS } from "../../samplers/methods.js";
import type { Run } from "../record.js";
import type { BareSetting } from "../tasks/trial.js";

type MethodOptions = Readonly<Record<string, unknown>>;

/** Makes a sampler from its options, as `smarts` and `pgss` do. Among them is always `seed`. */
export type Method = (options: never) => Sampler;

type AnyMethod = string | Method | Sampler;

/** A method with its options, as `trials` takes it. */
export interface TrialSetting<Given extends AnyMethod = string> {
  /** A bundled method's name on the command line, or a method or a sampler of your own. */
  method: Given;
  /** Its options, but for the seed; or a function that gives them for each run. */
  options?: MethodOptions | ((run: Run) => MethodOptions);
  /** Drives the simulator, not the recording. */
  live?: boolean;
}

export type AnySetting = TrialSetting<AnyMethod>;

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
  const make = bundled === undefined ? asMethod(owner, method as Method, given) : METHODS[bundled];
  const samplerFor = (seed: number): Sampler => make({ ...given, seed });
  samplerFor(seed);
  return { samplerFor, live, bare: bundled === undefined ? undefined : { method: bundled, options: given, live } };
}

/** Only a call tells a method from a sampler: given options, a sampler fails or returns no function. */
function asMethod(owner: string, method: Method | Sampler, given: MethodOptions): (options: object) => Sampler {
  const takesOptions = Object.keys(given).length > 0;
  return (options) => {
    try {
      const made = (method as Method)(options as never);
      if (typeof made === "function") return made;
    } catch (error) {
      if (takesOptions) throw error;
    }
    if (!takesOptions) return method as Sampler;
    throw new InputError(`${owner}: ${nameOf(method)} is given options, so it must take them and return a sampler`);
  };
}
