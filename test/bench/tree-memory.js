import { readdirSync, readFileSync } from "node:fs";
import { sum } from "simple-statistics";

const SAMPLE_MILLISECONDS = 100;

function readProcess(id) {
  try {
    const status = readFileSync(`/proc/${id}/status`, "utf8");
    const field = (name) => Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0);
    return [{ id, parent: field("PPid"), bytes: 1024 * field("VmRSS") }];
  } catch {
    // It ended after it was listed.
    return [];
  }
}

const readProcesses = () => readdirSync("/proc").map(Number).filter(Number.isInteger).flatMap(readProcess);

/** The bytes of one process and all its descendants. */
export function treeBytes(processes, root) {
  const own = processes.find(({ id }) => id === root)?.bytes ?? 0;
  return own + sum(processes.filter(({ parent }) => parent === root).map(({ id }) => treeBytes(processes, id)));
}

/** Samples a process tree's resident memory. The returned function stops, and gives the peak: undefined off Linux. */
export function watchTreeMemory(root) {
  if (process.platform !== "linux") return () => undefined;
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, treeBytes(readProcesses(), root))), SAMPLE_MILLISECONDS);
  return () => {
    clearInterval(timer);
    return peak;
  };
}
