// A simulated program runs synchronously, so it needs blocking input and output even where Node's pipes do not block.
import { readSync, writeSync } from "node:fs";

const BROKEN_PIPE_EXIT_CODE = 141;
const pause = new Int32Array(new SharedArrayBuffer(4));

function retrying(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

export function readInput(into: Uint8Array): number {
  return retrying(() => readSync(0, into));
}

export function readAllInput(): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.alloc(2 ** 16);
  for (let count = readInput(chunk); count > 0; count = readInput(chunk))
    chunks.push(Buffer.from(chunk.subarray(0, count)));
  return Buffer.concat(chunks);
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += retrying(() => writeSync(descriptor, bytes, written));
}

/** Ends as any program does in `phaselab … | head`. Another error is thrown. */
export function endIfReaderIsGone(error: NodeJS.ErrnoException): never {
  if (error.code === "EPIPE") process.exit(BROKEN_PIPE_EXIT_CODE);
  throw error;
}
