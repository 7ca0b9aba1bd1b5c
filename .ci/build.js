// Compiles the library (TypeScript) and the timing model (AssemblyScript) into dist/.
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

async function compileTimingModel() {
  let binary;
  const flags = "-O3 --runtime stub --noAssert --uncheckedBehavior always --use abort= --outFile model.wasm";
  const { error } = await asc.main(["kernel-lib/timing/assembly/index.ts", ...flags.split(" ")], {
    stderr: process.stderr,
    writeFile: (_, contents) => void (binary = contents),
  });
  if (error) process.exit(1);

  // The source is small methods for the reader's sake; V8 would call each one, so inline them here.
  const module = binaryen.readBinary(binary);
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
  binaryen.setOptimizeLevel(3);
  binaryen.setAlwaysInlineMaxSize(1000);
  module.optimize();
  mkdirSync("dist/timing", { recursive: true });
  writeFileSync("dist/timing/model.wasm", module.emitBinary());
}

await compileTimingModel();
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
if (spawnSync(process.execPath, [tsc], { stdio: ["ignore", 2, 2] }).status !== 0) process.exit(1);
chmodSync("dist/cli/main.js", 0o755);
