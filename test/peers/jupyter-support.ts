import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import { freePorts } from "../../kernel-lib/notebook/kernel/connection.js";
import { startCommand } from "../notebook/support.js";
import { patience } from "./browser-support.js";

/** An environment in which Jupyter and the store keep to `folder`. */
function confinedTo(folder: string): Record<string, string> {
  return {
    JUPYTER_DATA_DIR: join(folder, "data"),
    JUPYTER_CONFIG_DIR: join(folder, "config"),
    JUPYTER_RUNTIME_DIR: join(folder, "runtime"),
    JUPYTER_PATH: "",
    PHASELAB_CACHE: join(folder, "store"),
  };
}

/** Registers the kernel, and gives the environment that finds it. */
export async function jupyterIn(folder: string): Promise<Record<string, string>> {
  const env = confinedTo(folder);
  expect((await startCommand(folder, ["lab", "--register-only"], env).finished).status).toBe(0);
  return env;
}

/** A kernel under Jupyter's own client, for one test. The result takes the steps that jupyter-kernel.py lists. */
export async function jupyterClient(folder: string, transport: string = "tcp", kernel: string = "tslab") {
  const script = fileURLToPath(new URL("jupyter-kernel.py", import.meta.url));
  const env = { ...process.env, ...(await jupyterIn(folder)), PATH: "" };
  const driver = spawn("/usr/bin/python3", [script, transport, kernel], {
    cwd: folder,
    env,
    stdio: ["pipe", "pipe", 2],
  });
  const ended = once(driver, "close");
  onTestFinished(async () => {
    driver.stdin.end();
    await ended;
  });
  const answers = createInterface(driver.stdout)[Symbol.asyncIterator]();
  return async (step: object) => {
    driver.stdin.write(`${JSON.stringify(step)}\n`);
    return JSON.parse((await answers.next()).value);
  };
}

/** Runs `phaselab lab` on loopback for one test, with the Jupyter in the folder `bin`. Gives the address of `page`. */
export async function serveJupyter(folder: string, bin: string, page: string, more: string[] = []): Promise<string> {
  const [port] = await freePorts(1);
  const args = ["lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", `--port=${port}`, ...more];
  const server = startCommand(folder, args, { ...confinedTo(folder), PATH: bin });
  onTestFinished(async () => {
    server.child.kill();
    await server.finished;
  });
  const announced = /(http:\/\/127\.0\.0\.1:\d+)\/\w*(\?token=\w+)/;
  await vi.waitFor(() => expect(server.printed.stderr).toMatch(announced), patience);
  const [, origin, token] = announced.exec(server.printed.stderr)!;
  // JupyterLab prints its address before it listens there.
  await vi.waitFor(async () => expect((await fetch(`${origin}/api`)).ok).toBe(true), patience);
  return `${origin}/${page}${token}`;
}
