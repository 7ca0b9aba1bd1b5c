import { bytesFrom } from "../../base/hash.js";

/** Bytes that look random and are the same in every run. */
export class Entropy {
  #draws: number = 0;

  fill(bytes: Uint8Array): number {
    bytes.set(bytesFrom(`draw ${this.#draws++}`, bytes.length));
    return bytes.length;
  }
}
