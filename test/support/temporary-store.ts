import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Keeps the tests out of the user's own store. */
export default function useTemporaryStore() {
  const folder = mkdtempSync(join(tmpdir(), "phaselab-test-store-"));
  process.env.PHASELAB_CACHE = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
