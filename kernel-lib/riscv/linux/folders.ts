import { cpSync, existsSync, lstatSync, mkdtempSync, readlinkSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, parse, relative, sep } from "node:path";
import { InputError } from "../../base/input-error.js";
import { fail } from "./errno.js";

export interface FolderOptions {
  /** Folders, or single files, that the program may read. */
  read?: readonly string[];
  /** Folders that it may also write. */
  write?: readonly string[];
  /** Where its relative paths start; the root by default. */
  workingDirectory?: string;
  /** Sends its writes to a throw-away copy of the folders, so that every run starts from the same files. */
  discardWrites?: boolean;
  /** Hears of each path in a read-only folder before the host is asked about it. What it throws ends the run. */
  onReach?: (path: string, opens: boolean) => void;
}

interface Folder {
  path: string;
  /** Where its files really are. */
  location: string;
  writable: boolean;
}

/** `inspect` also reaches the directories above a named folder, which programs look at on their way to it. */
export type Access = "inspect" | "read" | "write";

const MAX_LINKS = 40;

export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

export function realFolder(path: string): string {
  if (!existsSync(path)) throw new InputError(`${path}: no such folder to give to the program`);
  return realpathSync(path);
}

/** The part of the host's files that a program can reach. */
export class Folders {
  workingDirectory: string;
  readonly refused: Set<string> = new Set();
  /** Writable ones first, and of those the outermost first, so that each path has one home. */
  readonly #folders: readonly Folder[];
  readonly #scratch: string | undefined;
  readonly #onReach: FolderOptions["onReach"];

  constructor({ read = [], write = [], workingDirectory = "/", discardWrites = false, onReach }: FolderOptions) {
    const readable = read.map(realFolder);
    const writable = write.map(realFolder).sort((a, b) => a.length - b.length);
    this.workingDirectory = workingDirectory;
    this.#onReach = onReach;
    this.#scratch = discardWrites && writable.length > 0 ? mkdtempSync(join(tmpdir(), "phaselab-files-")) : undefined;
    this.#folders = [
      ...writable.map((path, index) => ({ path, location: this.#writableLocation(path, index), writable: true })),
      ...readable.map((path) => ({ path, location: path, writable: false })),
    ];
  }

  /** The absolute path, free of links and dots, that the program means. */
  resolve(path: string, base: string, followLastLink: boolean): string {
    if (path === "") fail("ENOENT");
    let resolved = parse(base).root;
    // The base is walked again, because a link may since have been renamed into the place of one of its directories.
    const start = path.startsWith("/") ? [] : relative(resolved, base).split(sep);
    const pending = [...start, ...path.split("/")].filter((part) => part !== "");
    let links = 0;
    for (let part = pending.shift(); part !== undefined; part = pending.shift()) {
      if (part === "." || part === "..") this.#requireDirectory(resolved);
      resolved = join(resolved, part);
      const location = this.#locationOf(resolved);
      if ((pending.length === 0 && !followLastLink) || !isLink(location)) continue;
      if (++links > MAX_LINKS) fail("ELOOP");
      const target = readlinkSync(location);
      resolved = isAbsolute(target) ? parse(resolved).root : dirname(resolved);
      pending.unshift(...target.split("/").filter((step) => step !== ""));
    }
    if (path.endsWith("/") && existsSync(this.#locationOf(resolved))) this.#requireDirectory(resolved);
    return resolved;
  }

  /** Where a resolved path is on the host, if the program may have this access to it. */
  locate(path: string, access: Access): string {
    const home = this.#homeOf(path);
    const allowed = home ? home.writable || access !== "write" : access === "inspect" && this.#leadsSomewhere(path);
    if (allowed) return this.#locationOf(path, access === "read");
    this.refused.add(path);
    return fail("EACCES");
  }

  close(): void {
    if (this.#scratch !== undefined) rmSync(this.#scratch, { recursive: true, force: true });
  }

  #writableLocation(path: string, index: number): string {
    if (this.#scratch === undefined) return path;
    if (isWithin(path, realpathSync(this.#scratch))) {
      this.close();
      throw new InputError(
        `${path}: a writable folder is copied for each simulation, so it cannot hold the temporary folder; name one inside it`,
      );
    }
    const copy = join(this.#scratch, String(index));
    try {
      cpSync(path, copy, { recursive: true, verbatimSymlinks: true, filter: canBeCopied });
    } catch (error) {
      this.close();
      throw new InputError(`${path}: cannot copy this writable folder for a simulation: ${(error as Error).message}`);
    }
    return copy;
  }

  /** Only inside the named folders: what exists elsewhere is not the program's to know. */
  #requireDirectory(path: string): void {
    if (this.#homeOf(path) && !statSync(this.#locationOf(path)).isDirectory()) fail("ENOTDIR");
  }

  #leadsSomewhere(path: string): boolean {
    return this.#folders.some((folder) => isWithin(path, folder.path));
  }

  #homeOf(path: string): Folder | undefined {
    return this.#folders.find((folder) => isWithin(folder.path, path));
  }

  #locationOf(path: string, opens: boolean = false): string {
    const home = this.#homeOf(path);
    if (home?.writable === false) this.#onReach?.(path, opens);
    return home ? join(home.location, relative(home.path, path)) : path;
  }
}

/** Pipes, sockets and devices cannot be, and the program could not open them anyway. */
function canBeCopied(location: string): boolean {
  const status = lstatSync(location);
  return status.isFile() || status.isDirectory() || status.isSymbolicLink();
}

function isLink(location: string): boolean {
  try {
    return lstatSync(location, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    // Whatever is wrong with the path is reported by the call that uses it, if that call is allowed at all.
    return false;
  }
}
