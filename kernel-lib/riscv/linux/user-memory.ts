import type { AddressSpace } from "../address-space.js";
import { READ, WRITE } from "../layout.js";
import { fail } from "./errno.js";

const MAX_PATH_BYTES = 4096;

/** The program's memory as system calls use it: a bad pointer fails the call. */
export class UserMemory {
  readonly #space: AddressSpace;

  constructor(space: AddressSpace) {
    this.#space = space;
  }

  input(address: number, bytes: number): Buffer {
    return this.#view(address, bytes, READ);
  }

  /** A call that has waited must ask again, or a snapshot would not see what it writes. */
  output(address: number, bytes: number): Buffer {
    const view = this.#view(address, bytes, WRITE);
    this.#space.announce("write", address, bytes);
    return view;
  }

  isWritable(address: number, bytes: number): boolean {
    return this.#space.allows(address, bytes, WRITE);
  }

  path(address: number): string {
    let length = 0;
    while (this.input(address + length, 1)[0] !== 0) if (++length >= MAX_PATH_BYTES) fail("ENAMETOOLONG");
    return this.input(address, length).toString();
  }

  readWords(address: number, count: number): number[] {
    const bytes = this.input(address, 8 * count);
    return Array.from({ length: count }, (_, index) => Number(bytes.readBigInt64LE(8 * index)));
  }

  /** Fills a structure of 64-bit fields, zero past the end of `words`. Returns a call's result for success. */
  writeWords(address: number, words: readonly (number | bigint)[], bytes: number = 8 * words.length): number {
    const structure = this.output(address, bytes).fill(0);
    words.forEach((word, index) => structure.writeBigInt64LE(BigInt(word), 8 * index));
    return 0;
  }

  #view(address: number, bytes: number, permission: number): Buffer {
    if (bytes === 0) return Buffer.alloc(0);
    return this.#space.allows(address, bytes, permission)
      ? this.#space.bytes.subarray(address, address + bytes)
      : fail("EFAULT");
  }
}
