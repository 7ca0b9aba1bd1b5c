import { fail } from "../errno.js";
import type { Signals } from "../signals/signals.js";
import type { SystemCalls } from "../system-call.js";
import type { UserMemory } from "../user-memory.js";
import { Open, type OpenFile, type OpenFiles, type Stream } from "./open-files.js";
import { ALWAYS_TOLD, Ready } from "./pipe.js";

const Change = { add: 1, remove: 2, modify: 3 } as const;
const Mode = { once: 1 << 30, onEdges: 1 << 31 } as const;
const EVENT_BYTES = 16;
const MILLISECOND = 1e6;

interface Interest {
  readonly descriptor: number;
  readonly file: Stream;
  readonly events: number;
  /** The program's own, which it gets back. */
  readonly data: bigint;
  /** The file's changes when it was last reported. */
  reportedAt: number | undefined;
}

function eventsOf({ file, events, reportedAt }: Interest): number {
  const isOldNews = events & Mode.onEdges && reportedAt === file.changes?.();
  const isSpent = events & Mode.once && reportedAt !== undefined;
  return isOldNews || isSpent ? 0 : (file.readiness?.() ?? 0) & (events | ALWAYS_TOLD);
}

/** Waiting for a standing set of descriptors, as Go's runtime and event loops do. */
export function epollCalls(memory: UserMemory, files: OpenFiles, signals: Signals): SystemCalls {
  const sets = new WeakMap<OpenFile, Set<Interest>>();
  const setAt = (descriptor: number): Set<Interest> => sets.get(files.get(descriptor)) ?? fail("EINVAL");
  const readyIn = (set: Set<Interest>): Interest[] =>
    [...set].filter((interest) => eventsOf(interest) !== 0 && files.holds(interest.file));
  const leadsTo = (from: OpenFile, set: Set<Interest>): boolean =>
    sets.get(from) === set || [...(sets.get(from) ?? [])].some(({ file }) => leadsTo(file, set));

  return {
    epoll_create1() {
      const set = new Set<Interest>();
      const refuse = (): never => fail("EINVAL");
      const file: Stream = {
        kind: "stream",
        name: "epoll",
        flags: Open.readWrite,
        read: refuse,
        write: refuse,
        readiness: () => (readyIn(set).length > 0 ? Ready.read : 0),
        changes: () => [...set].reduce((sum, interest) => sum + (interest.file.changes?.() ?? 0), 0),
      };
      sets.set(file, set);
      return files.add(file);
    },

    epoll_ctl(holder, change, descriptor, address) {
      const [set, file] = [setAt(holder), files.get(descriptor)];
      // What is always ready cannot be watched. Here that includes the standard streams.
      if (file.kind !== "stream" || !file.readiness) return fail("EPERM");
      if (leadsTo(file, set)) fail(sets.get(file) === set ? "EINVAL" : "ELOOP");
      const known = [...set].find((interest) => interest.descriptor === descriptor && interest.file === file);
      if (!Object.values<number>(Change).includes(change)) fail("EINVAL");
      if (change === Change.add ? known : !known) fail(known ? "EEXIST" : "ENOENT");
      if (change !== Change.remove) {
        const event = memory.input(address, EVENT_BYTES);
        set.add({
          descriptor,
          file,
          events: event.readInt32LE(),
          data: event.readBigInt64LE(8),
          reportedAt: undefined,
        });
      }
      if (known) set.delete(known);
      return 0;
    },

    *epoll_pwait(holder, address, most, milliseconds, mask) {
      const set = setAt(holder);
      if ((most | 0) <= 0) fail("EINVAL");
      const until = (): boolean => readyIn(set).length > 0;
      if (!until() && (milliseconds | 0) !== 0) {
        if (mask !== 0) signals.blockDuringCall(memory.input(mask, 8).readBigUInt64LE());
        const nanoseconds = (milliseconds | 0) < 0 ? Infinity : (milliseconds | 0) * MILLISECOND;
        if ((yield* signals.wait(nanoseconds, "for a descriptor (epoll)", { until })).isInterrupted) fail("EINTR");
      }
      const reported = readyIn(set).slice(0, most | 0);
      reported.forEach((interest, index) => {
        memory.writeWords(address + index * EVENT_BYTES, [eventsOf(interest), interest.data]);
        interest.reportedAt = interest.file.changes?.() ?? 0;
        // To the back, so that a short list does not starve the others.
        set.delete(interest);
        set.add(interest);
      });
      return reported.length;
    },
  };
}
