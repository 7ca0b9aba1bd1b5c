import { createHash } from "node:crypto";

/** Bytes that look random and are the same in every run. */
export class Entropy {
  #draws: number = 0;

  fill(bytes: Uint8Array): number {
    bytes.set(createHash("shake128", { outputLength: bytes.length }).update(`draw ${this.#draws++}`).digest());
    return bytes.length;
  }
}
