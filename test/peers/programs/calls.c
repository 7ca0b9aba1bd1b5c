// calls SEED: makes random system calls on a few files and descriptors, and prints what each gives.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define ONE_OF(...) ((long[]) {__VA_ARGS__}[below(sizeof((long[]) {__VA_ARGS__}) / sizeof(long))])
#define CALL(name, ...) call(#name, SYS_##name, (long[6]) {__VA_ARGS__})

static unsigned long state;
static long below(long limit) {
  state = state * 6364136223846793005 + 1442695040888963407;
  return (state >> 33) % limit;
}

// Linux ignores the upper half of an int's register, and Rust leaves it 0.
static long asInt(long value) { return below(2) ? value : (unsigned) value; }
static long descriptor(void) { return asInt(3 + below(6)); }
static long here(void) { return asInt(AT_FDCWD); }
static long name(void) { return ONE_OF((long) "a", (long) "b", (long) "c", (long) "d", (long) "d/a"); }

static char data[64];
static long call(const char *what, long number, const long *with) {
  long result = syscall(number, with[0], with[1], with[2], with[3], with[4], with[5]);
  printf("\n%s", what);
  for (int index = 0; index < 4; index++)
    if (with[index] == (long) data) printf(" data");
    else if (with[index] > 0x10000 && with[index] < 0x1000000 && number != SYS_openat) printf(" *");
    else printf(" %#x", index == 1 && number == SYS_openat ? *(char *) with[1] : (int) with[index]);
  if (result == -1) printf(" = %s", strerrorname_np(errno));
  else printf(" = %ld", result);
  return result;
}

static void showRead(long count) {
  for (long index = 0; index < count; index++) printf(" %02x", data[index]);
}

static struct stat status;
static void showStatus(long result) {
  if (result == 0) printf(" kind %o size %ld", status.st_mode & S_IFMT, S_ISREG(status.st_mode) ? status.st_size : 0);
}

static void openOne(void) {
  long flags = ONE_OF(O_RDONLY, O_WRONLY, O_RDWR, O_RDWR) | ONE_OF(0, O_CREAT, O_CREAT, O_CREAT | O_EXCL);
  flags |= ONE_OF(0, 0, 0, O_APPEND, O_CLOEXEC, O_TRUNC);
  long path = below(6) ? name() : ONE_OF((long) "/dev/null", (long) "/dev/zero");
  long opened = CALL(openat, here(), path, flags, 0644);
  if (opened > 8) close(opened);
}

static void mapOne(void) {
  char *page = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE, descriptor(), 0);
  printf("\nmmap = %s", page == MAP_FAILED ? strerrorname_np(errno) : "mapped");
  if (page != MAP_FAILED) munmap(page, 4096);
}

static struct iovec pieces[] = {{data, 3}, {data + 3, 5}};
static void step(void) {
  for (size_t index = 0; index < sizeof data; index++) data[index] = below(128);
  long count = below(12), position = below(24) - 1;
  switch (below(22)) {
    case 0 ... 3: openOne(); break;
    case 4: CALL(close, descriptor()); break;
    case 5: showRead(CALL(read, descriptor(), (long) data, count)); break;
    case 6: CALL(write, descriptor(), (long) data, count); break;
    case 7: showRead(CALL(pread64, descriptor(), (long) data, count, position)); break;
    case 8: CALL(pwrite64, descriptor(), (long) data, count, position); break;
    case 9: showRead(CALL(preadv, descriptor(), (long) pieces, 2, position)); break;
    case 10: CALL(pwritev, descriptor(), (long) pieces, 2, position); break;
    case 11: showRead(CALL(readv, descriptor(), (long) pieces, 2)); break;
    // Each kind of disk has its own idea of a folder's end.
    case 12: {
      long file = descriptor();
      if (fstat(file, &status) == 0 && S_ISDIR(status.st_mode)) break;
      CALL(lseek, file, position - 4, asInt(ONE_OF(SEEK_SET, SEEK_CUR, SEEK_END, 9)));
      break;
    }
    case 13: CALL(ftruncate, descriptor(), position); break;
    case 14: CALL(dup3, descriptor(), descriptor(), ONE_OF(0, O_CLOEXEC)); break;
    case 15: CALL(fcntl, descriptor(), ONE_OF(F_GETFD, F_SETFD), below(2)); break;
    case 16: showStatus(CALL(fstat, descriptor(), (long) &status)); break;
    case 17: showStatus(CALL(newfstatat, here(), name(), (long) &status, 0)); break;
    case 18: CALL(unlinkat, here(), name(), ONE_OF(0, AT_REMOVEDIR)); break;
    case 19: CALL(renameat2, here(), name(), here(), name(), 0); break;
    case 20: CALL(mkdirat, here(), (long) "d", 0755); break;
    case 21: mapOne(); break;
  }
}

int main(int argc, char **argv) {
  state = atol(argv[1]);
  for (int unused = 3; unused < 9; unused++) close(unused);
  for (int steps = 0; steps < 300; steps++) step();
  return 0;
}
