import { isMainThread, Worker, workerData } from "node:worker_threads";

interface Watched {
  pid: number;
  /** False behind a wrapper that forks, such as `timeout`. */
  isParent: boolean;
}

/** Ends this process when the client that started it is gone. A thread watches, as a cell may never yield. */
export function exitWithParent(): void {
  const pid = Number(process.env.JPY_PARENT_PID);
  // On Windows the variable may hold a handle, and Node ends its children by itself. In a container it means nothing.
  if (!(pid > 0) || process.platform === "win32" || !exists(pid)) return;
  const watched: Watched = { pid, isParent: pid === process.ppid };
  new Worker(new URL(import.meta.url), { workerData: watched }).unref();
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

if (!isMainThread) {
  const { pid, isParent }: Watched = workerData;
  setInterval(() => {
    if (isParent ? process.ppid !== pid : !exists(pid)) process.kill(process.pid, "SIGKILL");
  }, 250);
}
