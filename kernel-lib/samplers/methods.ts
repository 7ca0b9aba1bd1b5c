import type { Sampler } from "../trace/sampler.js";
import { ar } from "./ar/ar.js";
import { smarts } from "./smarts.js";

/** The methods by their names on the command line. Each checks its own options. */
export const METHODS: Readonly<Record<string, (options: object) => Sampler>> = { smarts, ar };
