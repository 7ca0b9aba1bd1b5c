import { fail } from "../errno.js";
import { succeed, type SystemCalls } from "../system-call.js";
import type { UserMemory } from "../user-memory.js";
import type { Scheduler } from "./scheduler.js";
import type { Thread } from "./thread.js";

const NORMAL_PRIORITY = 20;

export const allProcessors = (cpus: number): bigint => (1n << BigInt(cpus)) - 1n;

/** The program is told of `cpus` processors, and may pin its threads to them. They share the one core all the same. */
export function schedulingCalls(memory: UserMemory, scheduler: Scheduler, cpus: number): SystemCalls {
  const maskWords = Math.ceil(cpus / 64);
  const threadOf = (id: number): Thread => (id === 0 ? scheduler.current : (scheduler.withId(id) ?? fail("ESRCH")));

  return {
    getpriority: () => NORMAL_PRIORITY,
    setpriority: succeed,
    sched_getscheduler: succeed,

    sched_yield() {
      scheduler.endTurn();
      return 0;
    },

    sched_getaffinity(id, bytes, address) {
      if (bytes < 8 * maskWords) fail("EINVAL");
      const { affinity } = threadOf(id);
      const words = Array.from({ length: maskWords }, (_, word) => BigInt.asIntN(64, affinity >> BigInt(64 * word)));
      memory.writeWords(address, words);
      return 8 * maskWords;
    },

    sched_setaffinity(id, bytes, address) {
      const thread = threadOf(id);
      const mask = memory.input(address, Math.min(bytes, 8 * maskWords));
      const wanted = mask.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
      // A benchmark that pins itself to a processor that is not there should still run.
      thread.affinity = wanted & allProcessors(cpus) || thread.affinity;
      return 0;
    },

    getcpu(processor, node) {
      const { affinity } = scheduler.current;
      const lowest = (affinity & -affinity).toString(2).length - 1;
      if (processor !== 0) memory.output(processor, 4).writeInt32LE(lowest);
      if (node !== 0) memory.output(node, 4).writeInt32LE(0);
      return 0;
    },
  };
}
