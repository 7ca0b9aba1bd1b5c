import { fail } from "../errno.js";
import { Open, type Stream } from "./open-files.js";
import { Ready } from "./pipe.js";

const COUNTS_DOWN = 1;
const WORD_BYTES = 8;
const MOST = 2n ** 64n - 2n;

const wordIn = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  length < WORD_BYTES ? fail("EINVAL") : new DataView(buffer, byteOffset, WORD_BYTES);

/** What `eventfd` opens: a number that writers add to and a reader takes, by which one thread wakes another's poll. */
export function newEventCounter(first: number, flags: number): Stream {
  let count = BigInt(first >>> 0);
  let changes = 0;
  return {
    kind: "stream",
    name: "event counter",
    flags: (flags & Open.noWaiting) | Open.readWrite,
    obstacleTo: (direction, bytes) =>
      direction === "read" && bytes >= WORD_BYTES && count === 0n ? "to read an eventfd" : undefined,
    read(into) {
      const taken = flags & COUNTS_DOWN ? 1n : count;
      wordIn(into).setBigUint64(0, taken, true);
      count -= taken;
      return WORD_BYTES;
    },
    write(bytes) {
      const added = wordIn(bytes).getBigUint64(0, true);
      if (added > MOST) fail("EINVAL");
      if (count + added > MOST) fail("EAGAIN");
      count += added;
      changes++;
      return WORD_BYTES;
    },
    readiness: () => (count > 0n ? Ready.read : 0) | (count < MOST ? Ready.write : 0),
    changes: () => changes,
  };
}
