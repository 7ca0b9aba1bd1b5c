import { closeSync, openSync, readSync } from "node:fs";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { InputError } from "../../base/input-error.js";
import { withUserFile } from "../../base/user-files.js";
import type { Compression, UnpackJob, UnpackMessage } from "./unpack-worker.js";

const CHUNK_BYTES = 2 ** 18;
const MAGIC: Readonly<Record<Compression, string>> = { gzip: "1f8b08", xz: "fd377a585a00" };
/** By way of the package's root, so that tests of the sources find the compiled worker too. */
const WORKER = new URL("../../../dist/formats/bytes/unpack-worker.js", import.meta.url);
/** A blocked thread hears nothing of a worker's death, so it gives up after this long a silence. */
const PATIENCE_MS = 300_000;

/** A file's bytes, unpacked if they start as gzip or xz does, in constant memory. */
export function* chunksOf(path: string): Generator<Buffer, void> {
  let isFirst = true;
  for (const chunk of storedChunks(path)) {
    const start = isFirst ? chunk.toString("hex", 0, 6) : "";
    const compression = (["gzip", "xz"] as const).find((name) => start.startsWith(MAGIC[name]));
    if (compression !== undefined) return yield* unpackedChunks(path, compression);
    isFirst = false;
    yield chunk;
  }
}

function* storedChunks(path: string): Generator<Buffer, void> {
  const descriptor = withUserFile(path, () => openSync(path, "r"));
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = withUserFile(path, () => readSync(descriptor, chunk));
      if (count === 0) return;
      yield chunk.subarray(0, count);
    }
  } finally {
    closeSync(descriptor);
  }
}

function* unpackedChunks(path: string, compression: Compression): Generator<Buffer, void> {
  const { port1: inbox, port2: port } = new MessageChannel();
  const waiting = new Int32Array(new SharedArrayBuffer(4));
  const job: UnpackJob = { path, compression, port, waiting };
  const worker = new Worker(WORKER, { workerData: job, transferList: [port], execArgv: [] });
  worker.unref();
  try {
    for (;;) {
      while (Atomics.load(waiting, 0) === 0) {
        if (Atomics.wait(waiting, 0, 0, PATIENCE_MS) === "timed-out")
          throw new InputError(`${path}: the ${compression} decoder stopped answering`);
      }
      const message: UnpackMessage = receiveMessageOnPort(inbox)?.message;
      Atomics.sub(waiting, 0, 1);
      Atomics.notify(waiting, 0);
      if (message === null) return;
      if ("failure" in message)
        throw new InputError(`${path}: the ${compression} data is truncated or damaged (${message.failure})`);
      yield Buffer.from(message.buffer, message.byteOffset, message.length);
    }
  } finally {
    inbox.close();
    void worker.terminate();
  }
}

/** At least the first `length` bytes that a source has, or all of them. */
export function headOf(chunks: Iterable<Buffer>, length: number): Buffer {
  const taken: Buffer[] = [];
  let count = 0;
  for (const chunk of chunks) {
    taken.push(chunk);
    if ((count += chunk.length) >= length) break;
  }
  return Buffer.concat(taken);
}
