// The timing model is AssemblyScript, compiled to WebAssembly. One instance is one machine; timing/model.ts drives it.
export { COUNTS } from "./counters";
export * from "./parts";
export { assemble, detail, drain, warm } from "./simulate";
export { addBlock, reserveWords, startBatch } from "./stream";
