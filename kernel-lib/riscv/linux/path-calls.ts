import * as fs from "node:fs";
import { fail } from "./errno.js";
import { type FileStatus, STATUS_BYTES } from "./file-status.js";
import type { Access, Folders } from "./folders.js";
import {
  type DirectoryEntry,
  Open,
  type OpenFile,
  type OpenFiles,
  RegularFile,
  type Stream,
  validOffset,
} from "./open-files.js";
import type { SystemCall, SystemCalls } from "./system-call.js";
import type { UserMemory } from "./user-memory.js";

const WORKING_DIRECTORY = -100;
const At = { noFollow: 0x100, removeDirectory: 0x200, emptyPath: 0x1000 } as const;
const EntryType = { directory: 4, file: 8, link: 10 } as const;
const WRITE_ACCESS = 2;
const ENDS_IN_DOTS = /(^|\/)\.\.?\/*$/;

/** The calls that name a file. Every path goes through `folders`, which decides what the program may reach. */
export function pathCalls(
  memory: UserMemory,
  files: OpenFiles,
  status: FileStatus,
  folders: Folders,
  devices: ReadonlyMap<string, Stream>,
): SystemCalls {
  const directoryPath = (descriptor: number): string => {
    const file = files.get(descriptor);
    return file.kind === "directory" ? file.path : fail("ENOTDIR");
  };
  const resolve = (base: number, address: number, followLastLink: boolean): string => {
    const path = memory.path(address);
    const start = base === WORKING_DIRECTORY || path.startsWith("/") ? folders.workingDirectory : directoryPath(base);
    return folders.resolve(path, start, followLastLink);
  };
  /** A call that changes a directory entry itself, and never what it links to. */
  const entry = (base: number, address: number): string =>
    ENDS_IN_DOTS.test(memory.path(address)) ? fail("EINVAL") : folders.locate(resolve(base, address, false), "write");
  const check = (base: number, address: number, access: Access): number => {
    fs.statSync(folders.locate(resolve(base, address, true), access));
    return 0;
  };
  const access: SystemCall = (base, address, mode) => check(base, address, mode & WRITE_ACCESS ? "write" : "inspect");
  const changeDirectory = (path: string): number => {
    if (!fs.statSync(folders.locate(path, "inspect")).isDirectory()) fail("ENOTDIR");
    folders.workingDirectory = path;
    return 0;
  };

  return {
    faccessat: access,
    faccessat2: access,
    // Modes and times are fixed, so changing them does nothing.
    fchmodat: (base, address) => check(base, address, "write"),
    utimensat: (base, address) => address && check(base, address, "write"),
    chdir: (address) => changeDirectory(resolve(WORKING_DIRECTORY, address, true)),
    fchdir: (descriptor) => changeDirectory(directoryPath(descriptor)),

    openat(base, address, flags) {
      const device = devices.get(memory.path(address));
      return files.add(
        device ?? open(folders, resolve(base, address, !(flags & (Open.noFollow | Open.exclusive))), flags),
      );
    },

    newfstatat(base, address, result, flags) {
      const into = memory.output(result, STATUS_BYTES);
      const name = memory.path(address);
      const file = name === "" && flags & At.emptyPath ? files.get(base) : devices.get(name);
      if (file) return status.ofOpenFile(into, file);
      const path = resolve(base, address, !(flags & At.noFollow));
      return status.ofPath(into, path, fs.lstatSync(folders.locate(path, "inspect")));
    },

    readlinkat(base, address, result, bytes) {
      // The C library asks at every start, and does without.
      if (memory.path(address) === "/proc/self/exe") return fail("ENOENT");
      const target = fs.readlinkSync(folders.locate(resolve(base, address, false), "inspect"), "buffer");
      return target.copy(memory.output(result, bytes));
    },

    getcwd(address, bytes) {
      const path = Buffer.from(`${folders.workingDirectory}\0`);
      return path.length > bytes ? fail("ERANGE") : path.copy(memory.output(address, path.length));
    },

    mkdirat(base, address) {
      // A program that makes every directory of a path in turn expects this answer for those above its own.
      if (fs.lstatSync(folders.locate(resolve(base, address, false), "inspect"), { throwIfNoEntry: false }))
        fail("EEXIST");
      fs.mkdirSync(entry(base, address));
      return 0;
    },

    unlinkat(base, address, flags) {
      (flags & At.removeDirectory ? fs.rmdirSync : fs.unlinkSync)(entry(base, address));
      return 0;
    },

    renameat2(oldBase, oldAddress, newBase, newAddress, flags) {
      if (flags !== 0) fail("EINVAL");
      fs.renameSync(entry(oldBase, oldAddress), entry(newBase, newAddress));
      return 0;
    },

    truncate(address, size) {
      fs.truncateSync(folders.locate(resolve(WORKING_DIRECTORY, address, true), "write"), validOffset(size));
      return 0;
    },
  };
}

function open(folders: Folders, path: string, flags: number): OpenFile {
  if (flags & Open.unnamed) fail("EOPNOTSUPP");
  const changes = (flags & (Open.accessMask | Open.create | Open.truncate)) !== 0;
  const location = folders.locate(path, changes ? "write" : "read");
  const existing = fs.lstatSync(location, { throwIfNoEntry: false });
  if (existing && flags & Open.create && flags & Open.exclusive) fail("EEXIST");
  if (existing?.isDirectory()) {
    if (changes) fail("EISDIR");
    return { kind: "directory", flags, path, list: () => list(folders, path), entries: [], position: 0 };
  }
  if (existing?.isSymbolicLink()) fail("ELOOP");
  if (flags & Open.directory) fail(existing ? "ENOTDIR" : "ENOENT");
  // A host device or pipe would make the run differ from the last.
  if (existing && !existing.isFile()) fail("EACCES");

  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
  const hostAccess = [O_RDONLY, O_WRONLY, O_RDWR][flags & Open.accessMask] ?? fail("EINVAL");
  const hostFlags = hostAccess | (flags & Open.create ? O_CREAT : 0) | (flags & Open.truncate ? O_TRUNC : 0);
  return new RegularFile(path, flags, fs.openSync(location, hostFlags));
}

/** Sorted, because the host's order is arbitrary. */
function list(folders: Folders, path: string): DirectoryEntry[] {
  const location = folders.locate(folders.resolve(".", path, true), "read");
  const entries = fs
    .readdirSync(location, { withFileTypes: true })
    .map((item) => ({
      name: item.name,
      type: item.isDirectory() ? EntryType.directory : item.isSymbolicLink() ? EntryType.link : EntryType.file,
    }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const dots = [".", ".."].map((name) => ({ name, type: EntryType.directory }));
  return [...dots, ...entries];
}
