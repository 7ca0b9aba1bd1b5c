import { chmodSync } from "node:fs";
import { build } from "rolldown";
import { BUNDLED } from "../dist/base/bundles.js";
import { bundleProgram } from "./bundle-program.js";

// A report loads nothing, so each of its scripts is bundled into one file.
await build({
  input: "dist/notebook/report/browser/main.js",
  output: { file: "dist/bundles/report.js", format: "iife" },
});
await build({
  input: "vega-interpreter",
  external: ["vega-util"],
  output: {
    file: "dist/bundles/vega-interpreter.js",
    format: "iife",
    name: "vegaInterpreter",
    globals: { "vega-util": "vega" },
  },
});

for (const name of Object.keys(BUNDLED)) await bundleProgram(name);
chmodSync("dist/cli/main.js", 0o755);
