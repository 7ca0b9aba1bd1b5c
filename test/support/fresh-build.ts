import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The tests run what is in dist/, so it must not be behind the sources, however Vitest was started. */
export default function buildIfNeeded() {
  execFileSync(process.execPath, [fileURLToPath(new URL("../../.ci/setup.js", import.meta.url))], { stdio: "inherit" });
}
