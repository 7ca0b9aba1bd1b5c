import { fail } from "../errno.js";
import { describeVolume, STATUS_BYTES } from "./file-status.js";
import { MAX_OPEN_FILES, Open, type OpenFiles, type RegularFile, type Stream, validOffset } from "./open-files.js";
import { PIPE_BYTES } from "./pipe.js";
import type { SystemCall, SystemCalls } from "../system-call.js";
import type { System } from "../system.js";
import type { UserMemory } from "../user-memory.js";

const Control = {
  duplicate: 0,
  getOwnFlags: 1,
  setOwnFlags: 2,
  getFlags: 3,
  setFlags: 4,
  getLock: 5,
  duplicateCloseOnExec: 1030,
  getPipeSize: 1032,
} as const;
const Request = { unread: 0x541b, noWaiting: 0x5421 } as const;
const ENTRY_TYPES = { directory: 4, file: 8, link: 10, other: 8 } as const;
const FROM_HERE = 1;
const LAST_WHENCE = 4;
const ONLY_MARK = 4;
const UNLOCKED = 2;
const DIRECTORY_ENTRY_HEAD = 19;

/** The calls on a file that is already open, apart from those that may wait. */
export function descriptorCalls(
  memory: UserMemory,
  files: OpenFiles,
  { status, hidesCloseOnExec }: System,
): SystemCalls {
  // Locks, owners and flushes mean nothing to a process that is alone.
  const ignore: SystemCall = (descriptor) => {
    files.get(descriptor);
    return 0;
  };

  return {
    close: (descriptor) => files.close(descriptor),
    dup: (descriptor) => files.add(files.get(descriptor)),
    dup3: (descriptor, target, flags) =>
      descriptor === target ? fail("EINVAL") : files.put(files.get(descriptor), target, flags),
    fstat: (descriptor, address) => status.ofOpenFile(memory.output(address, STATUS_BYTES), files.get(descriptor)),
    fstatfs: (descriptor, address) => ignore(descriptor) || describeVolume(memory, address),
    flock: ignore,
    fsync: ignore,
    fdatasync: ignore,
    fadvise64: ignore,
    fchmod: ignore,
    fchown: ignore,

    ftruncate(descriptor, size) {
      validOffset(size);
      const file = files.get(descriptor);
      return file.kind === "file" ? file.truncate(size) : fail("EINVAL");
    },

    lseek(descriptor, offset, whence) {
      const file = files.get(descriptor);
      if (whence < 0 || whence > LAST_WHENCE) fail("EINVAL");
      if (file.kind === "stream") {
        // C libraries ask where they are, and step back over what they have not used, whatever the file is.
        if (whence !== FROM_HERE) file.onSeek?.();
        return file.isDevice ? 0 : fail("ESPIPE");
      }
      const origin = [0, file.position, file.kind === "file" ? file.size : 0][whence] ?? fail("EINVAL");
      return (file.position = validOffset(origin + offset));
    },

    fallocate(descriptor, mode, offset, bytes) {
      const file = files.data(descriptor, "write");
      if (file.kind !== "file") return fail("ESPIPE");
      return mode === 0 ? file.truncate(Math.max(file.size, offset + bytes)) : fail("EOPNOTSUPP");
    },

    close_range(first, last, flags) {
      const end = flags & ONLY_MARK ? 0 : Math.min((last >>> 0) + 1, MAX_OPEN_FILES);
      for (let descriptor = first >>> 0; descriptor < end; descriptor++)
        if (files.has(descriptor)) files.close(descriptor);
      return 0;
    },

    ioctl(descriptor, request, address) {
      const pipe = files.get(descriptor);
      if (pipe.kind !== "stream" || !pipe.unread) return fail("ENOTTY");
      if (request === Request.unread) memory.output(address, 4).writeInt32LE(pipe.unread());
      else if (request !== Request.noWaiting) fail("ENOTTY");
      else setFlag(pipe, Open.noWaiting, memory.input(address, 4).readInt32LE() && Open.noWaiting);
      return 0;
    },

    fcntl(descriptor, command, operand) {
      const file = files.get(descriptor);
      if (command === Control.duplicate) return files.add(file, operand);
      if (command === Control.duplicateCloseOnExec) return files.add(file, operand, Open.closeOnExec);
      if (command === Control.getOwnFlags) return Number(!hidesCloseOnExec && files.closingOnExec.has(descriptor));
      if (command === Control.setOwnFlags) files.closingOnExec[operand & 1 ? "add" : "delete"](descriptor);
      const changeable = file.kind === "stream" && file.readiness ? Open.noWaiting : Open.append;
      if (command === Control.setFlags && (file.kind === "file" || (file.kind === "stream" && file.readiness)))
        setFlag(file, changeable, operand);
      if (command === Control.getPipeSize && file.kind === "stream" && file.unread) return PIPE_BYTES;
      if (command === Control.getLock) memory.output(operand, 2).writeUInt16LE(UNLOCKED);
      return command === Control.getFlags ? file.flags & (Open.accessMask | changeable) : 0;
    },

    getdents64(descriptor, address, bytes) {
      const directory = files.get(descriptor);
      if (directory.kind !== "directory") return fail("ENOTDIR");
      const listing = memory.output(address, bytes);
      if (directory.position === 0) directory.entries = directory.list();
      let used = 0;
      for (const { name, kind } of directory.entries.slice(directory.position)) {
        const length = (DIRECTORY_ENTRY_HEAD + Buffer.byteLength(name) + 8) & ~7;
        if (used + length > bytes) return used || fail("EINVAL");
        const entry = listing.subarray(used, (used += length)).fill(0);
        entry.writeUInt32LE(status.inodeOf(`${directory.path}/${name}`), 0);
        entry.writeUInt32LE(++directory.position, 8);
        entry.writeUInt16LE(length, 16);
        entry.writeUInt8(ENTRY_TYPES[kind], 18);
        entry.write(name, DIRECTORY_ENTRY_HEAD);
      }
      return used;
    },
  };
}

function setFlag(file: Stream | RegularFile, flag: number, from: number): void {
  file.flags = (file.flags & ~flag) | (from & flag);
}
