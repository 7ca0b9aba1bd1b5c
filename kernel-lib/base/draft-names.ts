// A draft's name says which process writes it, so that one left by a process that was killed can go at once.
import { randomBytes } from "node:crypto";
import { readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { sha256 } from "./hash.js";

/** Containers may share a host's name, and not its process numbers. */
function thisHost(): string {
  try {
    return sha256(hostname() + readlinkSync("/proc/self/ns/pid")).slice(0, 8);
  } catch {
    return sha256(hostname()).slice(0, 8);
  }
}

/** This process, as a name that another can give to `hasEnded`. */
export const thisWriter = (): string => `${thisHost()}-${process.pid.toString(16).padStart(8, "0")}`;

export const draftPath = (entryPath: string): string =>
  `${entryPath}.${thisWriter()}-${randomBytes(9).toString("hex")}.draft`;

/** False if that cannot be known from here. */
export function hasEnded(writer: string): boolean {
  const [host, pid] = writer.split("-");
  if (host !== thisHost()) return false;
  try {
    process.kill(parseInt(pid, 16), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** The same for the process that began a draft. */
export function writerHasEnded(path: string): boolean {
  const [, writer] = /\.([0-9a-f]{8}-[0-9a-f]{8})-[0-9a-f]{18}\.draft$/.exec(path) ?? [];
  return writer !== undefined && hasEnded(writer);
}
