import { fail } from "../errno.js";
import { Open, type Stream } from "./open-files.js";

export const PIPE_BYTES = 2 ** 16;
/** A write of up to this many bytes is never split. */
const ATOMIC_BYTES = 4096;

export const Ready = { read: 0x41, write: 0x104, error: 8, hungUp: 0x10, invalid: 0x20 } as const;
/** Whether or not a poll asks for them. */
export const ALWAYS_TOLD: number = Ready.error | Ready.hungUp | Ready.invalid;

/** The end to read, and the end to write. */
export function newPipe(name: string, flags: number, onBroken: () => void): [Stream, Stream] {
  const held = Buffer.alloc(PIPE_BYTES);
  const isOpen = { reader: true, writer: true };
  const transfers = { reads: 0, writes: 0 };
  let length = 0;
  const hasRoomFor = (bytes: number): boolean => PIPE_BYTES - length >= (bytes > ATOMIC_BYTES ? 1 : bytes);

  const reader: Stream = {
    kind: "stream",
    name,
    flags,
    obstacleTo: (direction, bytes) =>
      direction === "read" && length === 0 && bytes > 0 && isOpen.writer ? "to read an empty pipe" : undefined,
    read(into) {
      const count = held.copy(into, 0, 0, length);
      held.copyWithin(0, count, length);
      length -= count;
      transfers.reads++;
      return count;
    },
    write: () => fail("EBADF"),
    readiness: () => (length > 0 ? Ready.read : 0) | (isOpen.writer ? 0 : Ready.hungUp),
    changes: () => transfers.writes + Number(!isOpen.writer),
    unread: () => length,
    close: () => void (isOpen.reader = false),
  };
  const writer: Stream = {
    kind: "stream",
    name,
    flags: flags | Open.writeOnly,
    obstacleTo: (direction, bytes) =>
      direction === "write" && !hasRoomFor(bytes) && isOpen.reader ? "to write to a full pipe" : undefined,
    read: () => fail("EBADF"),
    write(bytes) {
      if (!isOpen.reader) {
        onBroken();
        fail("EPIPE");
      }
      const count = Math.min(bytes.length, PIPE_BYTES - length);
      held.set(bytes.subarray(0, count), length);
      length += count;
      transfers.writes++;
      return count;
    },
    readiness: () => (hasRoomFor(ATOMIC_BYTES) ? Ready.write : 0) | (isOpen.reader ? 0 : Ready.error),
    changes: () => transfers.reads + Number(!isOpen.reader),
    unread: () => length,
    close: () => void (isOpen.writer = false),
  };
  return [reader, writer];
}
