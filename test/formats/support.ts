import fc from "fast-check";
import { join } from "node:path";
import { expect } from "vitest";
import { readTiming, type TimingOptions } from "../../kernel-lib/exchange/timing.js";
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

export type Values = Record<string, number | string>;

/** gem5's stats.txt. */
export const stats = (...dumps: Values[]) =>
  dumps
    .map((values) =>
      Object.entries(values).map(([name, value]) => `${name.padEnd(44)} ${value}   # What it means (Count)\n`),
    )
    .map(
      (lines) =>
        `\n---------- Begin Simulation Statistics ----------\n${lines.join("")}\n---------- End Simulation Statistics   ----------\n`,
    )
    .join("");
export const cpu = (cycles: number, instructions: number, name = "system.cpu") => ({
  [`${name}.numCycles`]: cycles,
  [`${name}.commitStats0.numInsts`]: instructions,
});
export const ticks = (simTicks: number, finalTick: number) => ({ simTicks, finalTick });

/** A file's intervals, as "cycles/instructions …". */
export function rowsOf(contents: string | Uint8Array, options?: TimingOptions): string {
  const { cycles, instructions } = readTiming(fileOf(contents), options);
  return Array.from(cycles, (spent, row) => `${spent}/${instructions[row]}`).join(" ");
}

export const noticesOf = (contents: string, options?: TimingOptions): string =>
  readTiming(fileOf(contents), options).notices.join("\n");
