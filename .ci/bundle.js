// A report loads nothing, so each of its scripts is bundled into one file.
import { chmodSync } from "node:fs";
import { build } from "rolldown";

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
chmodSync("dist/cli/main.js", 0o755);
