import { fail } from "../errno.js";
import type { SystemCall, SystemCalls } from "../system-call.js";
import type { System } from "../system.js";
import type { UserMemory } from "../user-memory.js";
import { describeVolume, EXTENDED_BYTES, extendStatus, STATUS_BYTES } from "./file-status.js";
import type { Access } from "./file-system.js";
import { Open, type OpenFile, type OpenFiles, RegularFile } from "./open-files.js";
import { openPath } from "./open-path.js";
import type { Entry, Place } from "./volume.js";

const WORKING_DIRECTORY = -100;
const At = { noFollow: 0x100, removeDirectory: 0x200, follow: 0x400, emptyPath: 0x1000 } as const;
const WRITE_ACCESS = 2;
const ENDS_IN_DOTS = /(^|\/)\.\.?\/*$/;
const DESCRIPTOR_PATH = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/;

const existing = ({ volume, path }: Place): Entry => volume.entryAt(path) ?? fail("ENOENT");

/** The calls that name a file. Every path goes through the file system, which decides what the program may reach. */
export function pathCalls(memory: UserMemory, files: OpenFiles, { status, fileSystem, devices }: System): SystemCalls {
  let unnamedFiles = 0;
  const directoryPath = (descriptor: number): string => {
    const file = files.get(descriptor);
    return file.kind === "directory" ? file.path : fail("ENOTDIR");
  };
  const resolveAsGiven = (base: number, address: number, followLastLink: boolean): string => {
    const path = memory.path(address);
    const isRelative = base !== WORKING_DIRECTORY && !path.startsWith("/");
    return fileSystem.resolve(path, isRelative ? directoryPath(base) : fileSystem.workingDirectory, followLastLink);
  };
  /** A slash at the end asks for what a link leads to. */
  const resolve = (base: number, address: number, followLastLink: boolean): string =>
    resolveAsGiven(base, address, followLastLink || memory.path(address).endsWith("/"));
  const locate = (base: number, address: number, followLastLink: boolean, access: Access): Place =>
    fileSystem.locate(resolve(base, address, followLastLink), access);
  const special = (address: number): OpenFile | undefined => {
    const [path, descriptor] = DESCRIPTOR_PATH.exec(memory.path(address)) ?? [memory.path(address)];
    if (descriptor === undefined) return devices.get(path);
    return files.has(Number(descriptor)) ? files.get(Number(descriptor)) : fail("ENOENT");
  };
  /** For a call that changes a directory entry itself, and never what it links to. */
  const entry = (base: number, address: number): Place =>
    ENDS_IN_DOTS.test(memory.path(address))
      ? fail("EINVAL")
      : fileSystem.locate(resolveAsGiven(base, address, false), "write");
  const check = (base: number, address: number, access: Access): number => {
    if (!special(address)) existing(locate(base, address, true, access));
    return 0;
  };
  const access: SystemCall = (base, address, mode) => check(base, address, mode & WRITE_ACCESS ? "write" : "inspect");
  const changeDirectory = (path: string): number => {
    if (existing(fileSystem.locate(path, "inspect")).kind !== "directory") fail("ENOTDIR");
    fileSystem.workingDirectory = path;
    return 0;
  };
  const unnamedFile = (flags: number): number =>
    files.add(new RegularFile(`unnamed ${unnamedFiles++}`, flags, fileSystem.temporary.unnamedFile()), 0, flags);
  const statusOf = (base: number, address: number, flags: number, into: Buffer): number => {
    const file = memory.path(address) === "" && flags & At.emptyPath ? files.get(base) : special(address);
    if (file) return status.ofOpenFile(into, file);
    const path = resolve(base, address, !(flags & At.noFollow));
    return status.ofPath(into, path, existing(fileSystem.locate(path, "inspect")));
  };
  const noAttributes: SystemCall = () => fail("EOPNOTSUPP");
  const between = (from: Place, to: Place, operation: "rename" | "addName"): number => {
    if (from.volume !== to.volume) fail("EXDEV");
    from.volume[operation](from.path, to.path);
    return 0;
  };

  return {
    faccessat: access,
    faccessat2: access,
    // Modes, owners and times are fixed, so changing them does nothing.
    fchmodat: (base, address) => check(base, address, "write"),
    fchownat: (base, address) => check(base, address, "write"),
    utimensat: (base, address) => address && check(base, address, "write"),
    chdir: (address) => changeDirectory(resolve(WORKING_DIRECTORY, address, true)),
    fchdir: (descriptor) => changeDirectory(directoryPath(descriptor)),
    statfs: (address, result) => check(WORKING_DIRECTORY, address, "inspect") || describeVolume(memory, result),
    memfd_create: () => unnamedFile(Open.readWrite),
    ...Object.fromEntries(
      ["", "l", "f"].flatMap((of) => ["set", "get", "list"].map((verb) => [`${of}${verb}xattr`, noAttributes])),
    ),

    renameat2: (oldBase, oldAddress, newBase, newAddress, flags) =>
      flags === 0 ? between(entry(oldBase, oldAddress), entry(newBase, newAddress), "rename") : fail("EINVAL"),
    linkat: (oldBase, oldAddress, newBase, newAddress, flags) =>
      between(locate(oldBase, oldAddress, (flags & At.follow) !== 0, "inspect"), entry(newBase, newAddress), "addName"),

    openat(base, address, flags) {
      const file = special(address);
      if (file && flags & Open.create && flags & Open.exclusive) fail("EEXIST");
      if (file) return files.add(file.kind === "stream" && file.isDevice ? { ...file, flags } : file, 0, flags);
      const path = resolve(base, address, !(flags & (Open.noFollow | Open.exclusive)));
      if (!(flags & Open.unnamed)) return files.add(openPath(fileSystem, path, flags), 0, flags);
      const isTemporary = fileSystem.locate(path, "inspect").volume === fileSystem.temporary;
      return isTemporary ? unnamedFile(flags) : fail("EOPNOTSUPP");
    },

    newfstatat: (base, address, result, flags) => statusOf(base, address, flags, memory.output(result, STATUS_BYTES)),

    statx(base, address, flags, _wanted, result) {
      const plain = Buffer.alloc(STATUS_BYTES);
      return statusOf(base, address, flags, plain) || extendStatus(plain, memory.output(result, EXTENDED_BYTES));
    },

    readlinkat(base, address, result, bytes) {
      const { volume, path } = locate(base, address, false, "inspect");
      return Buffer.from(volume.targetOf(path)).copy(memory.output(result, bytes));
    },

    symlinkat(target, base, address) {
      const { volume, path } = entry(base, address);
      volume.makeLink(path, memory.path(target) || fail("ENOENT"));
      return 0;
    },

    getcwd(address, bytes) {
      const path = Buffer.from(`${fileSystem.workingDirectory}\0`);
      return path.length > bytes ? fail("ERANGE") : path.copy(memory.output(address, path.length));
    },

    mkdirat(base, address) {
      // A program that makes every directory of a path in turn expects this answer for those above its own.
      const there = locate(base, address, false, "inspect");
      if (there.volume.entryAt(there.path)) fail("EEXIST");
      const { volume, path } = entry(base, address);
      volume.makeDirectory(path);
      return 0;
    },

    unlinkat(base, address, flags) {
      const { volume, path } = entry(base, address);
      volume.remove(path, (flags & At.removeDirectory) !== 0);
      return 0;
    },

    truncate(address, size) {
      const file = openPath(fileSystem, resolve(WORKING_DIRECTORY, address, true), Open.writeOnly) as RegularFile;
      try {
        return file.truncate(size);
      } finally {
        file.contents.close();
      }
    },
  };
}
