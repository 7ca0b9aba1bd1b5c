import { ADDRESS_LIMIT } from "../layout.js";
import { Signal, Trap } from "../program-error.js";
import type { Entropy } from "./entropy.js";
import { fail } from "./errno.js";
import { MAX_OPEN_FILES } from "./open-files.js";
import { STACK_BYTES, USER_ID } from "./startup.js";
import { succeed, type SystemCall, type SystemCalls } from "./system-call.js";
import type { UserMemory } from "./user-memory.js";

const PROCESS_ID = 100;
const NEW_THREAD = 0x10000;
const ABORT = 6;
const LAST_SIGNAL = 64;
const UNLIMITED = -1;
const LIMITS: Readonly<Record<number, number>> = { 3: STACK_BYTES, 7: MAX_OPEN_FILES };
const Futex = { commandMask: 0x7f, wait: 0, waitBitset: 9 } as const;
const SYSTEM_NAMES = ["Linux", "phaselab", "6.1.0", "#1", "riscv64", ""];
const NAME_BYTES = 65;

/** The calls about the process itself, which has one thread and never receives a signal. */
export function processCalls(memory: UserMemory, entropy: Entropy, exit: SystemCall): SystemCalls {
  const processId: SystemCall = () => PROCESS_ID;
  const userId: SystemCall = () => USER_ID;
  const notAvailable: SystemCall = () => fail("ENOSYS");

  const send = (target: number, signal: number): number => {
    if (target !== PROCESS_ID && target !== 0) fail("ESRCH");
    if (signal < 0 || signal > LAST_SIGNAL) fail("EINVAL");
    if (signal === 0) return 0;
    throw new Trap(
      signal === ABORT ? "the program aborted" : `the program raised signal ${signal}, and signals are not delivered`,
      signal,
    );
  };
  const clone = (flags: number): never => {
    const what = flags & NEW_THREAD ? "a thread" : "a process";
    throw new Trap(
      `the program tried to start ${what} (clone); only a single process with no threads can be simulated`,
      Signal.badSystemCall,
    );
  };

  return {
    exit,
    exit_group: exit,
    clone,
    clone3: (address) => clone(memory.readWords(address, 1)[0]),
    kill: send,
    tkill: send,
    tgkill: (_, thread, signal) => send(thread, signal),
    getpid: processId,
    gettid: processId,
    set_tid_address: processId,
    getppid: () => 1,
    getuid: userId,
    geteuid: userId,
    getgid: userId,
    getegid: userId,
    umask: () => 0o022,
    sched_yield: succeed,
    set_robust_list: succeed,
    sigaltstack: (_, old) => old && memory.writeWords(old, [], 24),
    rt_sigaction: (_signal, _action, old) => old && memory.writeWords(old, [], 24),
    rt_sigprocmask: (_how, _set, old) => old && memory.writeWords(old, [0]),
    getrandom: (address, bytes) => entropy.fill(memory.output(address, bytes)),
    sched_getaffinity: (_process, _bytes, address) => memory.writeWords(address, [1]) || 8,
    prlimit64: (_process, resource, _new, old) =>
      old && memory.writeWords(old, [LIMITS[resource] ?? UNLIMITED, UNLIMITED]),
    // The C library tries these and has another way.
    rseq: notAvailable,
    statx: notAvailable,
    riscv_hwprobe: notAvailable,

    futex(address, operation, expected) {
      const command = operation & Futex.commandMask;
      if (command !== Futex.wait && command !== Futex.waitBitset) return 0;
      if (memory.input(address, 4).readInt32LE() !== (expected | 0)) fail("EAGAIN");
      throw new Trap(
        "deadlock: the program waits for another thread (futex), and there are no threads",
        Signal.badSystemCall,
      );
    },

    uname(address) {
      const names = memory.output(address, SYSTEM_NAMES.length * NAME_BYTES).fill(0);
      SYSTEM_NAMES.forEach((name, index) => names.write(name, index * NAME_BYTES));
      return 0;
    },

    sysinfo(address) {
      const [processes, bytesPerUnit] = [1, 1];
      return memory.writeWords(address, [
        0,
        0,
        0,
        0,
        ADDRESS_LIMIT,
        ADDRESS_LIMIT,
        0,
        0,
        0,
        0,
        processes,
        0,
        0,
        bytesPerUnit,
      ]);
    },
  };
}
