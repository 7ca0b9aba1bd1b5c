import type { Sampler } from "../model/sampler.js";
import { ar } from "./ar/ar.js";
import { assisted } from "./assisted/assisted.js";
import { bbda } from "./bbda/bbda.js";
import { coasts } from "./coasts/coasts.js";
import { multiLevel } from "./coasts/multi-level.js";
import { onlineSimpoint } from "./online-simpoint.js";
import { randomBits } from "./pgss/hashing.js";
import { pgss } from "./pgss/pgss.js";
import { simpoint } from "./simpoint/simpoint.js";
import { smarts } from "./smarts.js";
import { turboSmarts } from "./turbo-smarts.js";

/** The methods by their names on the command line. Each checks its own options. */
export const METHODS: Readonly<Record<string, (options: object) => Sampler>> = {
  smarts,
  "turbo-smarts": turboSmarts,
  ar,
  pgss,
  simpoint,
  "online-simpoint": onlineSimpoint,
  coasts,
  "multi-level": multiLevel,
  bbda,
  assisted,
};

/** Seeds for which this is equal give the same estimate. PGSS's seed picks nothing but one of 462 sets of bits. */
export const drawOf = (method: string, seed: number): string => String(method === "pgss" ? randomBits(seed) : seed);
