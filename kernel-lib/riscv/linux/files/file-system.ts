import { dirname, isAbsolute, join, parse, relative, sep } from "node:path";
import { fail, unlessFailing } from "../errno.js";
import { type FolderOptions, Folders, isWithin } from "./folders.js";
import { HOST } from "./host-volume.js";
import { MemoryVolume } from "./memory-volume.js";
import type { Place } from "./volume.js";

export interface FileSystemOptions extends FolderOptions {
  /** Where its relative paths start; the root by default. */
  workingDirectory?: string;
  /** A folder of the host that it sees, read-only, as its root. */
  sysroot?: string;
  /** As `onReach`, for the host's path of whatever it looks for in the sysroot. */
  onSysrootReach?: (path: string, opens: boolean) => void;
}

/** `inspect` also reaches the directories above a named folder, which programs look at on their way to it. */
export type Access = "inspect" | "read" | "write";

interface Mounted extends Place {
  /** The most that is allowed there. */
  readonly allows: Access;
}

const RANK: Readonly<Record<Access, number>> = { inspect: 0, read: 1, write: 2 };
const MAX_LINKS = 40;
const TEMPORARY_BYTES = 2 ** 30;
/** What a sysroot lacks under these does not exist. Elsewhere it may be a user's file, whose folder was not named. */
const SYSTEM_FOLDERS = ["bin", "dev", "etc", "lib", "lib64", "run", "sbin", "selinux", "sys", "usr", "var"];
/** Runtimes look here for the number of processors and the like, and do without. The host's answers would be wrong. */
const ABOUT_THE_MACHINE = /^\/sys\/(devices\/system|kernel\/mm)\//;

/** Whether a path is in one of the folders that every program has to itself. */
export const isPrivate = (path: string): boolean => /^\/(tmp|proc)(\/|$)/.test(path);

const partsOf = (path: string): string[] => relative(parse(path).root, path).split(sep);

/** All the files that a program can reach: its named folders, its own /tmp and /proc, and its sysroot, in that order. */
export class FileSystem {
  workingDirectory: string;
  /** Paths that it may have wanted from the host, and could not have. */
  readonly refused: Set<string> = new Set();
  readonly temporary: MemoryVolume = new MemoryVolume(TEMPORARY_BYTES);
  /** Read-only: /proc and /program. */
  readonly described: MemoryVolume = new MemoryVolume(0);
  readonly #folders: Folders;
  readonly #options: FileSystemOptions;

  constructor(options: FileSystemOptions) {
    this.workingDirectory = options.workingDirectory ?? "/";
    this.#folders = new Folders(options);
    this.#options = options;
  }

  /** The absolute path, free of links and dots, that the program means. */
  resolve(path: string, base: string, followLastLink: boolean): string {
    if (path === "") fail("ENOENT");
    let resolved = parse(base).root;
    // The base is walked again, because a link may since have been renamed into the place of one of its directories.
    const pending = [...(path.startsWith("/") ? [] : partsOf(base)), ...path.split("/")].filter(Boolean);
    let links = 0;
    for (let part = pending.shift(); part !== undefined; part = pending.shift()) {
      if (part === "." || part === "..") this.#requireDirectory(resolved, true);
      resolved = join(resolved, part);
      const target = pending.length > 0 || followLastLink ? this.#targetOf(resolved) : undefined;
      if (target === undefined) continue;
      if (++links > MAX_LINKS) fail("ELOOP");
      resolved = isAbsolute(target) ? parse(resolved).root : dirname(resolved);
      pending.unshift(...target.split("/").filter(Boolean));
    }
    if (path.endsWith("/")) this.#requireDirectory(resolved, false);
    return resolved;
  }

  /** Where a resolved path is kept, if the program may have this access to it. */
  locate(path: string, access: Access): Place {
    const place = this.#find(path, access === "read");
    if (place && RANK[access] <= RANK[place.allows]) return place;
    if (!ABOUT_THE_MACHINE.test(path)) this.refused.add(path);
    return fail("EACCES");
  }

  /** A whole file, as the program would read it; undefined if it could not. */
  readFile(path: string): Buffer | undefined {
    return unlessFailing(() => {
      const place = this.locate(this.resolve(path, this.workingDirectory, true), "read");
      if (place.volume.entryAt(place.path)?.kind !== "file") return undefined;
      const contents = place.volume.open(place.path, 0);
      try {
        const bytes = Buffer.alloc(contents.size);
        return bytes.subarray(0, contents.readAt(bytes, 0));
      } finally {
        contents.close();
      }
    });
  }

  isTemporary(path: string): boolean {
    const place = unlessFailing(() => this.#find(this.resolve(path, this.workingDirectory, true)));
    return place?.volume === this.temporary && unlessFailing(() => place.volume.entryAt(place.path))?.kind === "file";
  }

  close(): void {
    this.#folders.close();
  }

  #find(path: string, opens: boolean = false): Mounted | undefined {
    const named = this.#folders.find(path, opens);
    if (named) return { volume: HOST, path: named.location, allows: named.writable ? "write" : "read" };
    const parts = partsOf(path);
    const inside = (skipped: number): string => `/${parts.slice(skipped).join("/")}`;
    if (parts[0] === "tmp" && !this.#isHosts(path)) return { volume: this.temporary, path: inside(1), allows: "write" };
    if (this.described.entryAt(parts[0]) && parts[0] !== "")
      return { volume: this.described, path: inside(0), allows: "read" };
    const isAbove = this.#folders.leadsSomewhere(path);
    const inSysroot = parts[0] === "tmp" ? undefined : this.#inSysroot(parts, opens, isAbove);
    return inSysroot ?? (isAbove ? { volume: HOST, path, allows: "inspect" } : undefined);
  }

  /** A folder in /tmp that holds the user's files is not private, or what is written beside them would vanish. */
  #isHosts(path: string): boolean {
    const [, name] = partsOf(path);
    if (name === undefined) return false;
    const top = join(parse(path).root, "tmp", name);
    return this.#folders.leadsSomewhere(top) || isWithin(top, this.#options.workingDirectory ?? "/");
  }

  #inSysroot(parts: readonly string[], opens: boolean, isAbove: boolean): Mounted | undefined {
    const { sysroot, onSysrootReach } = this.#options;
    if (sysroot === undefined) return undefined;
    const path = join(sysroot, ...parts);
    onSysrootReach?.(path, opens);
    const kind = unlessFailing(() => HOST.entryAt(path))?.kind;
    const isMine = isAbove ? kind === "directory" : kind !== undefined || SYSTEM_FOLDERS.includes(parts[0]);
    return isMine ? { volume: HOST, path, allows: "read" } : undefined;
  }

  /** Whatever is wrong with the path is reported by the call that uses it, if that call is allowed at all. */
  #targetOf(path: string): string | undefined {
    const place = this.#find(path);
    const entry = place && unlessFailing(() => place.volume.entryAt(place.path));
    if (entry) return entry.kind === "link" ? place.volume.targetOf(place.path) : undefined;
    return this.#folders.wayIn(path);
  }

  /** Only where the program may look: what exists elsewhere is not its to know. */
  #requireDirectory(path: string, mustExist: boolean): void {
    const place = this.#find(path);
    if (place === undefined) return;
    const entry = place.volume.entryAt(place.path);
    if (entry ? entry.kind !== "directory" : mustExist) fail(entry ? "ENOTDIR" : "ENOENT");
  }
}
