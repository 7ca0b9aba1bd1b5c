import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Lends `use` an empty folder, and then removes it. */
export function withScratchFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), "phaselab-bench-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  return Promise.resolve(folder).then(use).finally(remove);
}
