import type { Sampler } from "../../model/sampler.js";

/**
 * Before there was `sampler`, a setting gave one as its `method`, with no options. A sampler that is handed options
 * fails or returns no function. If it then turns out to be a method after all, its failure is passed on.
 */
export function methodOrSampler(given: (options: never) => unknown, options: object): Sampler {
  let failure: unknown;
  try {
    const made = given(options as never);
    if (typeof made === "function") return made as Sampler;
  } catch (error) {
    failure = error;
  }
  return (target) => {
    const estimate = (given as Sampler)(target);
    if (failure !== undefined && typeof estimate === "function") throw failure;
    return estimate;
  };
}
