import { isMainThread, Worker, workerData } from "node:worker_threads";

/** Ends this process when the one that started it is gone. A thread watches, as a cell may never yield. */
export function exitWithParent(): void {
  const parent = Number(process.env.JPY_PARENT_PID);
  // On Windows the variable may hold a handle, and Node ends its children by itself.
  if (parent > 0 && process.platform !== "win32") new Worker(new URL(import.meta.url), { workerData: parent }).unref();
}

if (!isMainThread) {
  setInterval(() => {
    if (process.ppid !== workerData) process.kill(process.pid, "SIGKILL");
  }, 250);
}
