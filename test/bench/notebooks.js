import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const NOTEBOOKS = readdirSync(new URL("../../notebooks/", import.meta.url))
  .filter((file) => file.endsWith(".ts"))
  .map((file) => basename(file, ".ts"));

/** Each bundled notebook's second run, from the start of the command to its finished report. The first warms the store. */
export default async function measure() {
  const out = mkdtempSync(join(tmpdir(), "phaselab-bench-"));
  const run = (name) => execFileSync(process.execPath, [COMMAND, "run", name, "--out", out], { stdio: "pipe" });
  try {
    return NOTEBOOKS.map((name) => {
      run(name);
      const start = performance.now();
      run(name);
      return {
        name: `${name}, with a warm store`,
        value: (performance.now() - start) / 1000,
        unit: "s",
        target: "under 20",
      };
    });
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
