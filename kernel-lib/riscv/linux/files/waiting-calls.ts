import { Signal } from "../../program-error.js";
import { readSpan, splitSpan } from "../clock.js";
import { entriesOf } from "../../elf-sections.js";
import { fail } from "../errno.js";
import type { Signals } from "../signals/signals.js";
import type { SystemCalls } from "../system-call.js";
import type { Waiting } from "../threads/wait.js";
import type { UserMemory } from "../user-memory.js";
import { newEventCounter } from "./event-counter.js";
import { MAX_OPEN_FILES, Open, type OpenFile, type OpenFiles } from "./open-files.js";
import { ALWAYS_TOLD, newPipe, Ready } from "./pipe.js";

const POLL_ENTRY_BYTES = 8;
const FOR_DESCRIPTOR = "for a descriptor that nothing can make ready";
/** What puts a descriptor in select's sets for reading, writing and urgent data. */
const SELECTED = [Ready.read | Ready.hungUp | Ready.error, Ready.write | Ready.error, 0];

/** Standard input counts as ready like a file: when its bytes arrive must not change the run. */
function readinessOf(file: OpenFile): number {
  if (file.kind !== "stream") return Ready.read | Ready.write;
  return file.readiness?.() ?? [Ready.read, Ready.write, Ready.read | Ready.write][file.flags & Open.accessMask];
}

/** Pipes, and the calls that wait for a descriptor. */
export function waitingCalls(memory: UserMemory, files: OpenFiles, signals: Signals): SystemCalls {
  let pipes = 0;
  const stateOf = (descriptor: number): number =>
    files.has(descriptor) ? readinessOf(files.get(descriptor)) : Ready.invalid;

  function* waitUntil(until: () => boolean, what: string, timeout: number, mask: number): Waiting<void> {
    if (until()) return;
    const nanoseconds = timeout === 0 ? Infinity : readSpan(memory, timeout);
    if (mask !== 0) signals.blockDuringCall(memory.input(mask, 8).readBigUInt64LE());
    const { isInterrupted, left } = yield* signals.wait(nanoseconds, what, { until });
    if (timeout !== 0 && memory.isWritable(timeout, 16)) memory.writeWords(timeout, splitSpan(left));
    if (isInterrupted) fail("EINTR");
  }

  return {
    eventfd2: (first, flags) => files.add(newEventCounter(first, flags), 0, flags),

    pipe2(address, flags) {
      const result = memory.output(address, 8);
      const ends = newPipe(`pipe ${pipes++}`, flags & Open.noWaiting, () => signals.raiseHere(Signal.brokenPipe));
      ends.forEach((end, index) => result.writeInt32LE(files.add(end, 0, flags), 4 * index));
      return 0;
    },

    *ppoll(address, count, timeout, mask) {
      if (count < 0 || count > MAX_OPEN_FILES) fail("EINVAL");
      const entries = (): Buffer[] => entriesOf(memory.output(address, count * POLL_ENTRY_BYTES), POLL_ENTRY_BYTES);
      const eventsOf = (entry: Buffer): number => {
        const descriptor = entry.readInt32LE(0);
        return descriptor < 0 ? 0 : stateOf(descriptor) & (entry.readUInt16LE(4) | ALWAYS_TOLD);
      };
      const asked = entries();
      for (const entry of asked) entry.writeUInt16LE(0, 6);
      // With no descriptors, this is how `pause` waits.
      yield* waitUntil(() => asked.some(eventsOf), count === 0 ? "for a signal" : FOR_DESCRIPTOR, timeout, mask);
      for (const entry of entries()) entry.writeUInt16LE(eventsOf(entry), 6);
      return asked.filter(eventsOf).length;
    },

    *pselect6(limit, reading, writing, urgent, timeout, maskHolder) {
      if (limit < 0) fail("EINVAL");
      const count = Math.min(limit, MAX_OPEN_FILES);
      const sets = (): Buffer[] =>
        [reading, writing, urgent].map((address) => memory.output(address, address && Math.ceil(count / 8)));
      const descriptors = Array.from({ length: count }, (_, descriptor) => descriptor);
      const watched = sets().map((set) =>
        descriptors.filter((descriptor) => (set[descriptor >> 3] >> (descriptor % 8)) & 1),
      );
      if (!watched.flat().every((descriptor) => files.has(descriptor))) fail("EBADF");
      const choose = (): number[][] =>
        watched.map((members, kind) => members.filter((descriptor) => stateOf(descriptor) & SELECTED[kind]));
      yield* waitUntil(
        () => choose().flat().length > 0,
        FOR_DESCRIPTOR,
        timeout,
        maskHolder && memory.readWords(maskHolder, 1)[0],
      );
      const chosen = choose();
      sets().forEach((set, kind) => {
        set.fill(0);
        for (const descriptor of chosen[kind]) set[descriptor >> 3] |= 1 << (descriptor % 8);
      });
      return chosen.flat().length;
    },
  };
}
