import { START_SECONDS } from "../clock.js";
import type { OpenFile } from "./open-files.js";
import { USER_ID } from "../startup.js";
import type { UserMemory } from "../user-memory.js";
import type { Entry } from "./volume.js";

const Mode = { pipe: 0o010600, device: 0o020666, directory: 0o040755, file: 0o100644, link: 0o120777 } as const;
export const STATUS_BYTES = 128;
export const EXTENDED_BYTES = 256;
const BASIC_FIELDS = 0x7ff;
/** Where each field is in `struct stat` and in `struct statx`, and its bytes. */
// prettier-ignore
const EXTENDED_FIELDS = {
  device: [0, 140, 4], inode: [8, 32, 8], mode: [16, 28, 2], links: [20, 16, 4], owners: [24, 20, 8], size: [48, 40, 8],
  blockSize: [56, 4, 4], blocks: [64, 48, 8], accessed: [72, 64, 8], modified: [88, 112, 8], changed: [104, 96, 8],
} as const;

/** Fills `struct stat` with a file's kind and size, and nothing else that could differ between hosts or runs. */
export class FileStatus {
  readonly #inodes: Map<string, number> = new Map();

  inodeOf(path: string): number {
    const inode = this.#inodes.get(path) ?? this.#inodes.size + 1;
    this.#inodes.set(path, inode);
    return inode;
  }

  ofOpenFile(into: Buffer, file: OpenFile): number {
    if (file.kind === "stream") return this.#fill(into, file.name, file.isDevice ? Mode.device : Mode.pipe, 0);
    return file.kind === "file"
      ? this.#fill(into, file.path, Mode.file, file.size)
      : this.#fill(into, file.path, Mode.directory, 0);
  }

  ofPath(into: Buffer, path: string, { kind, size }: Entry): number {
    if (kind === "directory") return this.#fill(into, path, Mode.directory, 0);
    return this.#fill(into, path, kind === "link" ? Mode.link : Mode.file, size);
  }

  #fill(into: Buffer, path: string, mode: number, size: number): number {
    into.fill(0);
    into.writeUInt32LE(1, 0); // device
    into.writeUInt32LE(this.inodeOf(path), 8);
    into.writeUInt32LE(mode, 16);
    into.writeUInt32LE(1, 20); // links
    into.writeUInt32LE(USER_ID, 24);
    into.writeUInt32LE(USER_ID, 28);
    into.writeBigUInt64LE(BigInt(size), 48);
    into.writeUInt32LE(4096, 56); // block size
    into.writeBigUInt64LE(BigInt(Math.ceil(size / 512)), 64);
    for (const time of [72, 88, 104]) into.writeUInt32LE(START_SECONDS, time);
    return 0;
  }
}

export function extendStatus(plain: Buffer, into: Buffer): number {
  into.fill(0).writeUInt32LE(BASIC_FIELDS);
  for (const [from, to, bytes] of Object.values(EXTENDED_FIELDS)) plain.copy(into, to, from, from + bytes);
  return 0;
}

/** Fills `struct statfs` as for an empty volume in memory, whatever the host has. */
export function describeVolume(memory: UserMemory, address: number): number {
  const [type, blockBytes, blocks, longestName] = [0x01021994, 4096, 2 ** 18, 255];
  return memory.writeWords(address, [type, blockBytes, ...Array(5).fill(blocks), 0, longestName, blockBytes], 120);
}
