import { existsSync } from "node:fs";
import { mkdtemp, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { suiteFolder } from "../programs/debian/installed.js";
import { Store } from "../store/store.js";
import { type ExecutorFlags, kernelEnvironment, usingSlurm } from "./executor.js";

/** Calls `use` with a kernel's environment. With `cold`, that names an empty store, which is removed afterwards. */
export async function withKernelStore(
  flags: ExecutorFlags & { cold?: boolean },
  use: (environment: Record<string, string>) => Promise<void>,
): Promise<void> {
  if (!flags.cold) return use(kernelEnvironment(flags));
  const empty = await mkdtemp(join(scratchFolder(flags), "phaselab-store-"));
  try {
    // Installed programs are inputs, though they live in the store's folder.
    if (existsSync(suiteFolder())) await symlink(suiteFolder(), join(empty, basename(suiteFolder())), "junction");
    await use({ ...kernelEnvironment(flags), PHASELAB_CACHE: empty, PHASELAB_ANSWERS: "0" });
  } finally {
    await rm(empty, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A cluster's nodes see the store, and not this machine's temporary folder. */
function scratchFolder(flags: ExecutorFlags): string {
  if (!usingSlurm(flags)) return tmpdir();
  const store = new Store();
  store.requireWritable();
  return store.folder;
}
