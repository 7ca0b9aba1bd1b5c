// Unpacks a file for a reader that cannot await: the decoders are asynchronous, and an event source is not.
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { type MessagePort, workerData } from "node:worker_threads";
import { createGunzip } from "node:zlib";
import { xzStreams } from "./xz-streams.js";

export type Compression = "gzip" | "xz";

export interface UnpackJob {
  path: string;
  compression: Compression;
  port: MessagePort;
  /** How many messages have been sent and not yet taken. */
  waiting: Int32Array;
}

/** Null is the end. */
export type UnpackMessage = Uint8Array | { failure: string } | null;

const MOST_WAITING = 16;
const { path, compression, port, waiting } = workerData as UnpackJob;

function send(message: UnpackMessage): void {
  while (Atomics.load(waiting, 0) >= MOST_WAITING) Atomics.wait(waiting, 0, MOST_WAITING);
  port.postMessage(message);
  Atomics.add(waiting, 0, 1);
  Atomics.notify(waiting, 0);
}

async function* unpackXz(): AsyncGenerator<Uint8Array> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  for (const { start, end } of xzStreams(path)) {
    const packed = Readable.toWeb(createReadStream(path, { start, end: end - 1 }));
    const reader = new XzReadableStream(packed as ReadableStream<Uint8Array>).getReader();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) yield piece.value;
  }
}

/** A failure reaches the loop that reads the stream, so the callback has nothing to do. */
const unpackGzip = (): AsyncIterable<Uint8Array> =>
  pipeline(createReadStream(path), createGunzip({ chunkSize: 2 ** 18 }), () => undefined);

try {
  for await (const chunk of compression === "xz" ? unpackXz() : unpackGzip()) if (chunk.length > 0) send(chunk);
  send(null);
} catch (error) {
  send({ failure: (error as Error).message });
}
