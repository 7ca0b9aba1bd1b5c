/** Linux's numbers, which are not the host's everywhere. */
export const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EINTR: 4,
  EIO: 5,
  EBADF: 9,
  ECHILD: 10,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  EMFILE: 24,
  ENOTTY: 25,
  EFBIG: 27,
  ENOSPC: 28,
  ESPIPE: 29,
  EROFS: 30,
  EPIPE: 32,
  ERANGE: 34,
  EDEADLK: 35,
  ENAMETOOLONG: 36,
  ENOSYS: 38,
  ENOTEMPTY: 39,
  ELOOP: 40,
  ENOTSOCK: 88,
  EOPNOTSUPP: 95,
  EAFNOSUPPORT: 97,
  ETIMEDOUT: 110,
  /** Never reaches the program: a signal cut the call short, and it is made again or fails with EINTR. */
  ERESTART: 512,
  /** The same, but made again whatever the handler wants. */
  ERESTARTALWAYS: 513,
} as const;

/** A system call's failure. Not an Error, because programs fail calls often and a stack trace is costly. */
class Failure {
  readonly code: keyof typeof ERRNO;

  constructor(code: keyof typeof ERRNO) {
    this.code = code;
  }
}

/** Ends the current system call with this error. */
export function fail(code: keyof typeof ERRNO): never {
  throw new Failure(code);
}

/** The number to give the program for a failed call, ours or the host's; undefined for anything else. */
export function errnoOf(thrown: unknown): number | undefined {
  if (thrown instanceof Failure) return ERRNO[thrown.code];
  const { code, syscall } = thrown as NodeJS.ErrnoException;
  return syscall === undefined ? undefined : (ERRNO[code as keyof typeof ERRNO] ?? ERRNO.EIO);
}

/** Undefined if the operation fails as a system call does. */
export function unlessFailing<Result>(operation: () => Result): Result | undefined {
  try {
    return operation();
  } catch (thrown) {
    if (errnoOf(thrown) === undefined) throw thrown;
    return undefined;
  }
}
