import fc from "fast-check";
import { join } from "node:path";
import { expect } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.js";

export const fileOf = (contents: string | Uint8Array, name = "file"): string =>
  join(temporaryFolder({ [name]: contents }), name);

/** Damages a sound file in many ways. Each must be read, or refused with a message that names the file. */
export function fuzz(sound: string | Uint8Array, read: (path: string) => void, numRuns = 150): void {
  const bytes = Buffer.from(sound);
  const byte = fc.oneof(fc.constantFrom(...Buffer.from('\0\n :,.;"-eT09')), fc.nat(255));
  const changes = fc.array(fc.tuple(fc.nat(bytes.length - 1), byte), { maxLength: 4 });
  const property = fc.property(changes, fc.option(fc.nat(bytes.length), { freq: 2 }), (changed, length) => {
    const damaged = Buffer.from(bytes);
    for (const [at, value] of changed) damaged[at] = value;
    const path = fileOf(damaged.subarray(0, length ?? undefined));
    try {
      read(path);
    } catch (error) {
      if ((error as Error).name !== "InputError") throw error;
      expect((error as Error).message).toContain(path);
    }
  });
  fc.assert(property, { numRuns });
}
