import { METHODS } from "../samplers/methods.js";
import { InputError } from "../base/input-error.js";
import type { Run } from "./record.js";

type MethodOptions = Readonly<Record<string, unknown>>;

export interface TrialSetting {
  /** A method's name on the command line. */
  method: string;
  /** Its options, but for the seed; or a function that gives them for each run. */
  options?: MethodOptions | ((run: Run) => MethodOptions);
  /** Drives the simulator, not the recording. */
  live?: boolean;
}

/** A setting for one run, as plain data with no labels. */
export interface BareSetting {
  method: string;
  options: MethodOptions;
  live: boolean;
}

/** Checks the method and its options. `owner` starts the message about a seed. */
export function bareSetting(
  owner: string,
  { method, options = {}, live = false }: TrialSetting,
  run: Run,
  seed: number,
): BareSetting {
  if (!Object.hasOwn(METHODS, method))
    throw new InputError(`${method}: no such method; the methods are ${Object.keys(METHODS).join(", ")}`);
  const given = typeof options === "function" ? options(run) : options;
  if ("seed" in given) throw new InputError(`${owner}: it gives ${method} its seeds, so leave its seed out`);
  METHODS[method]({ ...given, seed });
  return { method, options: given, live };
}
