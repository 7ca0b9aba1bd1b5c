import type { Command } from "commander";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Store } from "../../store/store.js";
import { addExecutorOptions, type ExecutorFlags, kernelEnvironment, usingSlurm } from "../executor.js";
import { untilStopped } from "../until-stopped.js";

export function addVerifyCommand(program: Command): void {
  addExecutorOptions(program.command("verify"))
    .description("run executed notebooks again and compare their tables, charts and claims with the stored ones")
    .argument("[notebook...]", "a notebook's name, or an executed .ipynb file (default: all named ones)")
    .option("--cold", "simulate everything again, in an empty temporary store")
    .action(verify);
}

/** A cluster's nodes see the store, and not this machine's temporary folder. */
function scratchFolder(flags: ExecutorFlags): string {
  if (!usingSlurm(flags)) return tmpdir();
  const store = new Store();
  store.requireWritable();
  return store.folder;
}

async function verify(notebooks: string[], flags: ExecutorFlags & { cold?: boolean }): Promise<void> {
  const { verifyNotebooks } = await import("../../notebook/verify/verify.js");
  const emptyStore = flags.cold ? await mkdtemp(join(scratchFolder(flags), "phaselab-store-")) : undefined;
  const environment = { ...kernelEnvironment(flags), ...(emptyStore && { PHASELAB_CACHE: emptyStore }) };
  try {
    await untilStopped((signal) => verifyNotebooks(notebooks, { signal, environment }));
  } finally {
    if (emptyStore) await rm(emptyStore, { recursive: true, force: true, maxRetries: 5 });
  }
}
