import { type Hart, Register } from "../../hart.js";
import { Signal, Trap } from "../../program-error.js";
import { fail } from "../errno.js";
import type { SystemCalls } from "../system-call.js";
import type { System } from "../system.js";
import type { UserMemory } from "../user-memory.js";
import type { Futexes } from "./futexes.js";
import type { Scheduler } from "./scheduler.js";

const Clone = {
  memory: 0x100,
  folders: 0x200,
  descriptors: 0x400,
  handlers: 0x800,
  thread: 0x1_0000,
  setsStorage: 0x8_0000,
  tellsParent: 0x10_0000,
  clearsAtExit: 0x20_0000,
  tellsChild: 0x100_0000,
} as const;
const CLONE3_BYTES = 64;
const ROBUST_HEAD_BYTES = 24;
/** Each system call looks at every waiting thread. */
const MOST_THREADS = 1024;

interface CloneRequest {
  flags: number;
  stackPointer: number;
  /** For thread-local storage. */
  threadPointer: number;
  /** Where the new thread's id goes. */
  parentsWord: number;
  childsWord: number;
}

export interface ThreadSurroundings {
  memory: UserMemory;
  hart: Hart;
  scheduler: Scheduler;
  futexes: Futexes;
  system: System;
  endProcess(code: number): number;
}

function requireThread(flags: number): void {
  const has = (...wanted: number[]): boolean => wanted.every((flag) => flags & flag);
  const refuse = (what: string): never => {
    throw new Trap(`the program tried to start ${what}`, Signal.badSystemCall);
  };
  if (!has(Clone.thread))
    refuse("a process (fork, system or the like); only one process, with its threads, can be simulated");
  if (!has(Clone.memory, Clone.handlers)) fail("EINVAL");
  if (!has(Clone.folders, Clone.descriptors))
    refuse("a thread with descriptors or a working directory of its own (clone), which cannot be simulated");
}

/** The calls that start and end threads. */
export function threadCalls({ memory, hart, scheduler, futexes, system, endProcess }: ThreadSurroundings): SystemCalls {
  function clone({ flags, stackPointer, threadPointer, parentsWord, childsWord }: CloneRequest): number {
    requireThread(flags);
    if (scheduler.living.length === MOST_THREADS) {
      system.warn(`a thread could not be started, as there are ${MOST_THREADS} already`);
      fail("EAGAIN");
    }
    const context = hart.save();
    context.registers[Register.firstArgument] = 0n;
    if (stackPointer !== 0) context.registers[Register.stack] = BigInt(stackPointer);
    if (flags & Clone.setsStorage) context.registers[Register.thread] = BigInt(threadPointer);
    const thread = scheduler.start(context);
    if (flags & Clone.clearsAtExit) thread.clearedAtExit = childsWord;
    if (flags & Clone.tellsParent && memory.isWritable(parentsWord, 4)) futexes.write(parentsWord, thread.id);
    if (flags & Clone.tellsChild && memory.isWritable(childsWord, 4)) futexes.write(childsWord, thread.id);
    return thread.id;
  }

  return {
    gettid: () => scheduler.current.id,
    exit_group: endProcess,
    clone: (flags, stackPointer, parentsWord, threadPointer, childsWord) =>
      clone({ flags, stackPointer, threadPointer, parentsWord, childsWord }),

    clone3(address, bytes) {
      if (bytes < CLONE3_BYTES) fail("EINVAL");
      const [flags, , childsWord, parentsWord, , stack, stackBytes, threadPointer] = memory.readWords(address, 8);
      return clone({ flags, stackPointer: stack + stackBytes, threadPointer, parentsWord, childsWord });
    },

    exit(code) {
      if (scheduler.living.length === 1) return endProcess(code);
      futexes.afterExitOf(scheduler.current);
      scheduler.endCurrent();
      return 0;
    },

    set_tid_address(address) {
      scheduler.current.clearedAtExit = address;
      return scheduler.current.id;
    },

    set_robust_list(address, bytes) {
      scheduler.current.robustList = bytes === ROBUST_HEAD_BYTES ? address : fail("EINVAL");
      return 0;
    },

    // musl asks this before it makes any lock robust.
    get_robust_list(id, addressWord, bytesWord) {
      const thread = id === 0 ? scheduler.current : (scheduler.withId(id) ?? fail("ESRCH"));
      memory.writeWords(bytesWord, [ROBUST_HEAD_BYTES]);
      memory.writeWords(addressWord, [thread.robustList]);
      return 0;
    },
  };
}
