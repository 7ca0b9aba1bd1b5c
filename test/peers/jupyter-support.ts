import { join } from "node:path";
import { expect } from "vitest";
import { startCommand } from "../notebook/support.js";

/** Registers the kernel, and gives an environment in which Jupyter and the store keep to `folder`. */
export async function jupyterIn(folder: string): Promise<Record<string, string>> {
  const env = {
    JUPYTER_DATA_DIR: join(folder, "data"),
    JUPYTER_CONFIG_DIR: join(folder, "config"),
    JUPYTER_RUNTIME_DIR: join(folder, "runtime"),
    JUPYTER_PATH: "",
    PHASELAB_CACHE: join(folder, "store"),
  };
  expect((await startCommand(folder, ["lab", "--register-only"], env).finished).status).toBe(0);
  return env;
}
