import type { Stats } from "node:fs";
import { START_SECONDS } from "./clock.js";
import type { OpenFile } from "./open-files.js";
import { USER_ID } from "./startup.js";

const Mode = { pipe: 0o010600, directory: 0o040755, file: 0o100644, link: 0o120777 } as const;
export const STATUS_BYTES = 128;

/** Fills `struct stat` with a file's kind and size, and nothing else that could differ between hosts or runs. */
export class FileStatus {
  readonly #inodes: Map<string, number> = new Map();

  inodeOf(path: string): number {
    const inode = this.#inodes.get(path) ?? this.#inodes.size + 1;
    this.#inodes.set(path, inode);
    return inode;
  }

  ofOpenFile(into: Buffer, file: OpenFile): number {
    if (file.kind === "stream") return this.#fill(into, "", Mode.pipe, 0);
    return file.kind === "file"
      ? this.#fill(into, file.path, Mode.file, file.size)
      : this.#fill(into, file.path, Mode.directory, 0);
  }

  ofPath(into: Buffer, path: string, host: Stats): number {
    if (host.isDirectory()) return this.#fill(into, path, Mode.directory, 0);
    return this.#fill(into, path, host.isSymbolicLink() ? Mode.link : Mode.file, host.size);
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
