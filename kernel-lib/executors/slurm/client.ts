import { spawn } from "node:child_process";
import { InputError } from "../../base/input-error.js";

export type Client = "sbatch" | "squeue" | "scancel" | "scontrol";

export interface Answer {
  /** Null if it was cut off. */
  status: number | null;
  output: string;
  /** Its standard error, on one line. */
  complaint: string;
}

export interface ClientOptions {
  signal?: AbortSignal;
  /** Cuts it off once it complains so. */
  stopOn?: RegExp;
}

/** Far beyond Slurm's own time-outs: only for a client that hangs. */
const HUNG_MILLISECONDS = 180_000;

/** A user's defaults that would hide our jobs from squeue or scancel, or make sbatch wait for them. */
const UNWANTED_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

/** Runs one of Slurm's commands. No shell sees the arguments. */
export function runClient(client: Client, args: string[], { signal, stopOn }: ClientOptions = {}): Promise<Answer> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !UNWANTED_VARIABLE.test(name)));
  // sbatch alone reads the first, and the others must look at the cluster that it chose.
  if (env.SBATCH_CLUSTERS) env.SLURM_CLUSTERS = env.SBATCH_CLUSTERS;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(client, args, { env, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    let errors = "";
    // A site's wrapper script may leave a child that holds the pipes.
    const cutOff = (): void => {
      child.kill("SIGKILL");
      child.stdout.destroy();
      child.stderr.destroy();
    };
    const timer = setTimeout(cutOff, HUNG_MILLISECONDS);
    signal?.addEventListener("abort", cutOff);
    child.stdout.setEncoding("utf8").on("data", (text: string) => (output += text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      errors += text;
      if (stopOn?.test(errors)) cutOff();
    });
    child.once("error", (error) => reject(cannotStart(client, error)));
    child.once("close", (status) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cutOff);
      if (signal?.aborted) reject(signal.reason);
      else resolve({ status, output, complaint: oneLine(client, errors) });
    });
  });
}

function oneLine(client: Client, errors: string): string {
  const lines = errors.split("\n").map((line) => line.replace(new RegExp(`^${client}: (error: )?`), "").trim());
  return [...new Set(lines.filter(Boolean))].join("; ");
}

function cannotStart(client: Client, { code, message }: NodeJS.ErrnoException): InputError {
  return new InputError(
    code === "ENOENT"
      ? `${client} is not on PATH. The Slurm executor needs sbatch, squeue, scancel and scontrol: run on a login node of the cluster, or use the local executor`
      : `${client} cannot be started (${message})`,
  );
}
