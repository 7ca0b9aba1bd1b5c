// Cleans up after a submitter once its standard input closes: node guard-main.js FOLDER
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { devNull } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { cancelTasks } from "./cluster.js";
import { JobFolder } from "./job-folder.js";

const TRIES = 120;
const PAUSE_MILLISECONDS = 5000;

// Whatever ends the submitter may signal all of its user's processes.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});

const folder = new JobFolder(process.argv[2]);
await once(process.stdin.resume(), "close");

let cancelled = false;
for (let tries = 0; tries < TRIES; tries++) {
  cancelled ||= await cancelTasks(folder.name, "all").catch(() => false);
  if (folder.remove() && cancelled) break;
  if (tries === 0) {
    // Lets go of the submitter's standard error, whose reader should not wait for a controller that is down.
    closeSync(2);
    openSync(devNull, "w");
  }
  await sleep(PAUSE_MILLISECONDS);
}
