import { ADDRESS_LIMIT } from "../layout.js";
import type { Entropy } from "./entropy.js";
import { fail } from "./errno.js";
import { MAX_OPEN_FILES } from "./files/open-files.js";
import { PROCESS_ID, STACK_BYTES, USER_ID } from "./startup.js";
import { succeed, type SystemCall, type SystemCalls } from "./system-call.js";
import type { Scheduler } from "./threads/scheduler.js";
import type { UserMemory } from "./user-memory.js";

const UNLIMITED = -1;
const LIMITS: Readonly<Record<number, number>> = { 3: STACK_BYTES, 7: MAX_OPEN_FILES };
const Control = { getDumpable: 3, setName: 15, getName: 16, getAuxiliary: 0x41555856 } as const;
/** The parent's death signal, dumping, timer slack, new privileges and the names of mappings: none matters here. */
const IDLE_CONTROLS = [1, 4, 29, 38, 0x53564d41];
const SYSTEM_NAMES = ["Linux", "phaselab", "6.1.0", "#1", "riscv64", ""];
const NAME_BYTES = 65;
const THREAD_NAME_BYTES = 16;

/** As `prctl` gives it: cut short, and ended by zeros. */
export function threadName(name: string): Uint8Array {
  const bytes = Buffer.alloc(THREAD_NAME_BYTES);
  bytes.write(name, 0, THREAD_NAME_BYTES - 1);
  return bytes;
}

/** The calls about the process itself, which has no children and no network. */
export function processCalls(
  memory: UserMemory,
  entropy: Entropy,
  scheduler: Scheduler,
  auxiliary: Buffer,
): SystemCalls {
  const processId: SystemCall = () => PROCESS_ID;
  const userId: SystemCall = () => USER_ID;
  const notAvailable: SystemCall = () => fail("ENOSYS");
  const noNetwork: SystemCall = () => fail("EAFNOSUPPORT");
  const noSocket: SystemCall = () => fail("ENOTSOCK");
  const noChildren: SystemCall = () => fail("ECHILD");
  const stayUser =
    (count: number): SystemCall =>
    (...ids) =>
      ids.slice(0, count).every((id) => [USER_ID, -1].includes(id | 0)) ? 0 : fail("EPERM");
  const tellIds: SystemCall = (...addresses) => {
    for (const address of addresses.slice(0, 3)) memory.output(address, 4).writeInt32LE(USER_ID);
    return 0;
  };
  const tellLimit: SystemCall = (resource, address) =>
    address && memory.writeWords(address, [LIMITS[resource] ?? UNLIMITED, UNLIMITED]);

  return {
    wait4: noChildren,
    waitid: noChildren,
    socket: noNetwork,
    socketpair: noNetwork,
    getsockname: noSocket,
    getpeername: noSocket,
    getsockopt: noSocket,
    getpgid: processId,
    getsid: processId,
    setpgid: succeed,
    setsid: () => fail("EPERM"),
    getpid: processId,
    getppid: () => 1,
    getuid: userId,
    geteuid: userId,
    getgid: userId,
    getegid: userId,
    umask: () => 0o022,
    getresuid: tellIds,
    getresgid: tellIds,
    setuid: stayUser(1),
    setgid: stayUser(1),
    setreuid: stayUser(2),
    setregid: stayUser(2),
    setresuid: stayUser(3),
    setresgid: stayUser(3),
    getgroups: succeed,
    getrandom: (address, bytes) => entropy.fill(memory.output(address, bytes)),
    prlimit64: (_process, resource, _new, old) => tellLimit(resource, old),
    getrlimit: tellLimit,
    setrlimit: succeed,
    // Programs try these, and have another way.
    rseq: notAvailable,
    riscv_hwprobe: notAvailable,
    sendfile: notAvailable,
    splice: notAvailable,
    landlock_create_ruleset: notAvailable,
    copy_file_range: notAvailable,

    prctl(option, address, bytes) {
      if (option === Control.getAuxiliary) {
        auxiliary.copy(memory.output(address, Math.min(bytes, auxiliary.length)));
        return auxiliary.length;
      }
      if (option === Control.setName) scheduler.current.name = threadName(memory.path(address));
      else if (option === Control.getName) memory.output(address, THREAD_NAME_BYTES).set(scheduler.current.name);
      else if (option !== Control.getDumpable && !IDLE_CONTROLS.includes(option)) fail("EINVAL");
      return Number(option === Control.getDumpable);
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
