// All the entry points as one, for tests that use names from most of them.
export * from "../../kernel-lib/entry-points/charts.js";
export * from "../../kernel-lib/entry-points/formats.js";
export * from "../../kernel-lib/entry-points/papers.js";
export * from "../../kernel-lib/entry-points/samplers.js";
export * from "../../kernel-lib/index.js";
