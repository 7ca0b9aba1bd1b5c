import type { SystemCallName } from "./system-call.js";

/** Which operands of each call are of C's type `int`, marked "i". Linux ignores the upper halves of their registers. */
const INTS: Partial<Record<SystemCallName, string>> = {
  ...all("i", "close dup fchdir fstat fstatfs fsync fdatasync ftruncate getdents64 pread64 pwrite64 read write exit"),
  ...all("i", "exit_group clock_gettime clock_getres getitimer setitimer getrusage getrlimit setrlimit epoll_create1"),
  ...all(
    "i",
    "sched_getaffinity sched_setaffinity sched_getscheduler rt_sigaction rt_sigprocmask pselect6 prctl umask",
  ),
  ...all("ii", "fchmod flock fcntl ioctl kill tkill eventfd2 prlimit64 clock_nanosleep fallocate rt_sigqueueinfo"),
  ...all("iii", "dup3 close_range tgkill epoll_ctl fchown rt_tgsigqueueinfo"),
  ...all("i.i", "readv writev preadv pwritev lseek unlinkat mkdirat faccessat fchmodat"),
  ...all("i.ii", "openat statx faccessat2 epoll_pwait mknodat"),
  ...all("i..i", "newfstatat readlinkat utimensat fadvise64"),
  ...all("i.i.i", "renameat2 linkat"),
  ...all(".i", "pipe2 ppoll memfd_create symlinkat"),
  ...all("..i", "madvise msync getrandom"),
  ...all("i.iii", "fchownat"),
  ...all(".ii..i", "futex"),
  ...all("..iii", "mmap"),
};

function all(kinds: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(" ").map((name) => [name, kinds]));
}

/** A call's argument registers, as signed numbers. */
export function operandsOf(name: SystemCallName | undefined, registers: BigInt64Array): number[] {
  const kinds = (name && INTS[name]) ?? "";
  return Array.from(registers, (value, index) => Number(kinds[index] === "i" ? BigInt.asIntN(32, value) : value));
}
