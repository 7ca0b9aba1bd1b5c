import { fail, unlessFailing } from "../errno.js";
import type { Signals } from "../signals/signals.js";
import type { SystemCalls } from "../system-call.js";
import type { Waiting } from "../threads/wait.js";
import type { UserMemory } from "../user-memory.js";
import { type Direction, Open, type OpenFiles, RegularFile, type Stream, validOffset } from "./open-files.js";

type Piece = readonly [address: number, bytes: number];
type Data = Stream | RegularFile;

const MOST_PIECES = 1024;

const obstacleTo = (file: Data, direction: Direction, bytes: number): string | undefined =>
  file.kind === "stream" ? file.obstacleTo?.(direction, bytes) : undefined;

/** Reading and writing, which on a pipe may have to wait for another thread. */
export function transferCalls(memory: UserMemory, files: OpenFiles, signals: Signals): SystemCalls {
  const piecesAt = (address: number, count: number): Piece[] => {
    if (count < 0 || count > MOST_PIECES) fail("EINVAL");
    const words = memory.readWords(address, 2 * count);
    return Array.from({ length: count }, (_, piece) => [words[2 * piece], words[2 * piece + 1]]);
  };

  /** Gives the error with which to give up, or nothing once the way is clear. */
  function* waitTo(file: Data, direction: Direction, bytes: number): Waiting<"EAGAIN" | "ERESTART" | undefined> {
    const obstacle = obstacleTo(file, direction, bytes);
    if (obstacle === undefined) return undefined;
    if (file.flags & Open.noWaiting) return "EAGAIN";
    const until = (): boolean => obstacleTo(file, direction, bytes) === undefined;
    return (yield* signals.wait(Infinity, obstacle, { until })).isInterrupted ? "ERESTART" : undefined;
  }

  function* read(file: Data, pieces: readonly Piece[]): Waiting {
    let total = 0;
    for (const [address, bytes] of pieces) {
      if (total > 0 && obstacleTo(file, "read", bytes) !== undefined) break;
      const error = yield* waitTo(file, "read", bytes);
      if (error) fail(error);
      const done = file.read(memory.output(address, bytes));
      total += done;
      if (done < bytes) break;
    }
    return total;
  }

  /** A failure is told only if nothing has been written. */
  function* write(file: Data, pieces: readonly Piece[]): Waiting {
    const wanted = pieces.reduce((sum, [, bytes]) => sum + bytes, 0);
    let total = 0;
    for (const [address, bytes] of pieces) {
      let written = 0;
      do {
        const error = yield* waitTo(file, "write", wanted - total);
        if (error) return total || fail(error);
        const writeRest = (): number => file.write(memory.input(address + written, bytes - written));
        const done = total === 0 ? writeRest() : (unlessFailing(writeRest) ?? 0);
        written += done;
        total += done;
        // Only a pipe that has filled up will take more later.
        if (written < bytes && obstacleTo(file, "write", wanted - total) === undefined) return total;
      } while (written < bytes);
    }
    return total;
  }

  const toRead = (descriptor: number): Data => files.data(descriptor, "read");
  const toWrite = (descriptor: number): Data => files.data(descriptor, "write");

  /** A view of a file from a position, which leaves the file's own alone. */
  function at(position: number, descriptor: number, direction: Direction): Data {
    validOffset(position);
    const opened = files.get(descriptor);
    if (opened.kind === "stream" && !opened.isDevice) fail("ESPIPE");
    const file = files.data(descriptor, direction);
    if (file.kind === "stream") return file;
    return Object.assign(new RegularFile(file.path, file.flags, file.contents), { position });
  }

  return {
    read: (descriptor, address, bytes) => read(toRead(descriptor), [[address, bytes]]),
    write: (descriptor, address, bytes) => write(toWrite(descriptor), [[address, bytes]]),
    readv: (descriptor, address, count) => read(toRead(descriptor), piecesAt(address, count)),
    writev: (descriptor, address, count) => write(toWrite(descriptor), piecesAt(address, count)),
    pread64: (descriptor, address, bytes, from) => read(at(from, descriptor, "read"), [[address, bytes]]),
    pwrite64: (descriptor, address, bytes, from) => write(at(from, descriptor, "write"), [[address, bytes]]),
    preadv: (descriptor, address, count, from) => read(at(from, descriptor, "read"), piecesAt(address, count)),
    pwritev: (descriptor, address, count, from) => write(at(from, descriptor, "write"), piecesAt(address, count)),
  };
}
