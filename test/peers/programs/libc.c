// libc TOPIC: uses one part of the C library and prints what it sees.
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define PAGE 4096
#define READ_WRITE (PROT_READ | PROT_WRITE)
#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

#define SHOW(call) (errno = 0, show(#call, (long)(call)))
static void show(const char *call, long result) {
  printf("%s = %ld %s\n", call, result, result == -1 ? strerrorname_np(errno) : "");
}

static unsigned long hash(const void *start, size_t bytes) {
  unsigned long value = 0;
  for (size_t i = 0; i < bytes; i++) value = value * 31 + ((const unsigned char *)start)[i];
  return value >> 1;
}

static long size_of(const char *path) {
  struct stat status;
  return stat(path, &status) ? -1 : status.st_size;
}

static char **arguments;
static int constructed;
static __thread int per_thread = 17;
__attribute__((constructor)) static void construct(void) { constructed = 1; }
static void farewell(void) { fputs("farewell\n", stderr); }

static void startup(void) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  for (char **argument = arguments; *argument; argument++) printf("[%s]\n", *argument);
  printf("%s %s %s\n", getenv("GREETING"), getenv("PATH") ?: "unset", setlocale(LC_ALL, ""));
  SHOW(constructed + per_thread++);
  SHOW(sysconf(_SC_PAGESIZE));
  SHOW(getauxval(AT_HWCAP));
  SHOW(getauxval(AT_ENTRY));
  SHOW(getauxval(AT_PHDR));
  SHOW(pthread_mutex_lock(&mutex));
  SHOW(pthread_mutex_trylock(&mutex));
  SHOW(signal(SIGPIPE, SIG_IGN));
  SHOW(isatty(1));
  SHOW(kill(getpid(), 1000));
  atexit(farewell);
  exit(256 + 42);
}

static void input(void) {
  long sum = 0, count = 0;
  for (long number; scanf("%ld", &number) == 1; count++) sum += number;
  printf("%ld %ld %d\n", count, sum, feof(stdin));
}

static void streams(void) {
  char line[64];
  FILE *file = fopen("log", "w+");
  for (int i = 0; i < 5000; i++) fprintf(file, "line %d\n", i);
  SHOW(ftell(file));
  SHOW(fseek(file, -10, SEEK_END));
  fputs(fgets(line, sizeof line, file), stdout);
  fclose(file);
  file = fopen("log", "a");
  fputs("appended\n", file);
  fclose(file);
  int descriptor = open("log", O_WRONLY);
  SHOW(fcntl(descriptor, F_SETFL, O_APPEND));
  SHOW(write(descriptor, "appended by flag\n", 17));
  SHOW(size_of("log"));
  SHOW(fopen("log", "wx") ? 0 : -1);
  SHOW(fopen("missing", "r") ? 0 : -1);
  freopen("redirected", "w", stdout);
  puts("not on the terminal");
}

static void descriptors(void) {
  char text[16] = "", more[4] = "";
  int file = open("data", O_RDWR | O_CREAT, 0644), copy = dup(file), reader = open("data", O_RDONLY);
  SHOW(writev(file, (struct iovec[]){{"abc", 3}, {"", 0}, {"defgh", 5}}, 3));
  SHOW(lseek(copy, 0, SEEK_CUR));
  SHOW(pwrite(file, "XY", 2, 10));
  SHOW(close(file));
  SHOW(close(file));
  SHOW(pread(copy, text, sizeof text, 1));
  SHOW(hash(text, sizeof text));
  SHOW(readv(reader, (struct iovec[]){{more, 3}, {text, 16}}, 2));
  SHOW(hash(more, sizeof more));
  SHOW(write(reader, "x", 1));
  SHOW(lseek(reader, -1, SEEK_SET));
  SHOW(lseek(1, 0, SEEK_SET));
  SHOW(ftruncate(copy, 5));
  SHOW(ftruncate(reader, 0));
  SHOW(truncate("data", 7));
  SHOW(dup2(copy, 40));
  SHOW(fcntl(copy, F_DUPFD, 40));
  SHOW(fcntl(40, F_GETFL) & O_ACCMODE);
  SHOW(write(copy, (void *)8, 1));
  SHOW(read(open("/dev/zero", O_RDONLY), text, 5));
  SHOW(write(open("/dev/null", O_WRONLY), text, 5));
  SHOW(unlink("data"));
  SHOW(pread(copy, text, sizeof text, 0));
}

static int count_entries(DIR *directory) {
  int count = 0;
  for (rewinddir(directory); readdir(directory);) count++;
  return count;
}

static void directories(void) {
  char name[PATH_MAX];
  struct dirent **entries;
  SHOW(mkdir("a", 0755));
  SHOW(mkdir("a", 0755));
  SHOW(mkdir("a/b/c", 0755));
  DIR *directory = opendir("a");
  for (int i = 0; i < 1500; i++) {
    sprintf(name, "a/a rather long name, é %d", i);
    close(creat(name, 0644));
  }
  SHOW(count_entries(directory));
  SHOW(mkdirat(dirfd(directory), "b", 0755));
  SHOW(count_entries(directory));
  int count = scandir("a", &entries, NULL, alphasort);
  for (int i = 0; i < count; i += 500) puts(entries[i]->d_name);
  SHOW(rmdir("a"));
  SHOW(unlink("a"));
  SHOW(rename(name, "a/b/moved"));
  SHOW(chdir("a/b"));
  puts(strrchr(getcwd(name, sizeof name), '/'));
  puts(strrchr(realpath("../b/./moved", name), '/'));
  SHOW(access("moved", R_OK | W_OK));
  SHOW(chdir("moved"));
  SHOW(open("moved/x", O_RDONLY));
  SHOW(open("moved/", O_RDONLY));
  SHOW(open("moved/../moved", O_RDONLY));
  SHOW(open("missing/../moved", O_RDONLY));
  SHOW(open("moved", O_DIRECTORY));
  SHOW(open(".", O_WRONLY));
  SHOW(mkdir("slash/", 0755));
  SHOW(rmdir("slash/."));
  SHOW(remove("slash/"));
  SHOW(readlink("moved", name, sizeof name));
}

static void heap(void) {
  static char *blocks[200];
  static size_t sizes[200];
  unsigned long total = 0;
  for (int step = 0; step < 3000; step++) {
    int slot = rand() % 200;
    // The largest go through mmap and mremap, and the rest through brk.
    size_t size = rand() % 30 ? rand() % 5000 + 1 : rand() % 600000 + 1;
    if (rand() % 4 == 0) {
      free(blocks[slot]);
      blocks[slot] = calloc(sizes[slot] = size, 1);
    }
    blocks[slot] = realloc(blocks[slot], size);
    total += hash(blocks[slot], size < sizes[slot] ? size : sizes[slot]);
    memset(blocks[slot], step, sizes[slot] = size);
  }
  SHOW(total >> 1);
  char *top = sbrk(4 * PAGE);
  top[3 * PAGE] = 1;
  sbrk(-4 * PAGE);
  SHOW(((char *)sbrk(4 * PAGE))[3 * PAGE]);
  char *volatile large = malloc(1 << 30);
  SHOW(large[1 << 29] = 7);
  SHOW((large = malloc(1UL << 60)) == NULL);
}

static void mappings(void) {
  char *pages = mmap(0, 4 * PAGE, READ_WRITE, ANONYMOUS, -1, 0);
  memset(pages, 1, 4 * PAGE);
  SHOW(munmap(pages + PAGE, PAGE));
  SHOW(mprotect(pages, 4 * PAGE, READ_WRITE));
  SHOW(mmap(pages + PAGE, 2 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == pages + PAGE);
  SHOW(hash(pages, 4 * PAGE));
  SHOW(mremap(pages, PAGE, 2 * PAGE, 0));
  char *moved = mremap(pages, PAGE, 100 * PAGE, MREMAP_MAYMOVE);
  SHOW(hash(moved, 100 * PAGE));
  SHOW(mremap(moved, 100 * PAGE, PAGE, 0) == moved);
  SHOW(madvise(moved, PAGE, MADV_DONTNEED));
  SHOW(moved[0]);
  SHOW(munmap(moved + 1, PAGE));
  SHOW(munmap(moved, 0));
  SHOW(mmap(0, 0, READ_WRITE, ANONYMOUS, -1, 0));
  SHOW(mmap(0, -1, READ_WRITE, ANONYMOUS, -1, 0));
}

static void file_mappings(void) {
  char byte;
  int file = open("mapped", O_RDWR | O_CREAT, 0644);
  for (int i = 0; i < 2000; i++) dprintf(file, "%d,", i);
  char *private = mmap(0, 2 * PAGE, READ_WRITE, MAP_PRIVATE, file, PAGE);
  SHOW(hash(private, 2 * PAGE));
  private[0] = '!';
  char *shared = mmap(0, 3 * PAGE, READ_WRITE, MAP_SHARED, file, 0);
  shared[1] = '#';
  SHOW(msync(shared, PAGE, MS_SYNC));
  SHOW(pread(file, &byte, 1, 1) * byte);
  // Neither of two changes to one page may undo the other.
  shared[2] = '$';
  SHOW(pwrite(file, "written", 7, 100));
  SHOW(mmap(0, PAGE, READ_WRITE, MAP_SHARED, open("mapped", O_RDONLY), 0));
  close(file);
  SHOW(munmap(shared, PAGE));
  shared[2 * PAGE] = '@';
}

static void generated_code(void) {
  uint32_t *code = mmap(0, PAGE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);
  for (int value = 0; value < 5; value++) {
    code[0] = 0x00000513 | value << 20; // li a0, value
    code[1] = 0x00008067;               // ret
    __builtin___clear_cache((char *)code, (char *)(code + 2));
    SHOW(((int (*)(void))code)());
  }
}

static jmp_buf escape;
static int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static int give_up(const void *a, const void *b) { longjmp(escape, 5); }

static void sorting(void) {
  static int numbers[50000];
  for (int i = 0; i < 50000; i++) numbers[i] = rand() % 100000;
  qsort(numbers, 50000, sizeof(int), compare);
  SHOW(hash(numbers, sizeof numbers));
  if (setjmp(escape) == 0) qsort(numbers, 10, sizeof(int), give_up);
  else puts("jumped");
}

static void maths(void) {
  double (*doubles[])(double) = {sin, tan, exp, log, cbrt, erf, tgamma, j0, asinh, rint, round, floor, sqrt};
  float (*singles[])(float) = {sinf, expf, logf, tanhf, nearbyintf};
  int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
  for (int mode = 0; mode < 4; mode++) {
    fesetround(modes[mode]);
    for (double x = -1e-5; fabs(x) < 1e25; x *= -2.7) {
      for (int i = 0; i < 13; i++) printf("%a ", doubles[i](x));
      for (int i = 0; i < 5; i++) printf("%.9g ", singles[i](x));
      printf("%a %ld %.30Lg %a\n", pow(fabs(x), 0.3), lrint(x), expl(x), strtod("0.1e-310", NULL));
    }
  }
}

static void exceptions(void) {
  volatile double operands[][2] = {{1, 2}, {1, 3}, {1, 0}, {0, 0}, {1e300, 1e-300}, {1e-300, 1e300}}, quotient;
  for (int i = 0; i < 6; i++) {
    feclearexcept(FE_ALL_EXCEPT);
    quotient = operands[i][0] / operands[i][1];
    SHOW(fetestexcept(FE_ALL_EXCEPT));
  }
}

static void clocks(void) {
  time_t start = time(NULL);
  clock_t used = clock();
  fputs(asctime(gmtime(&start)), stdout);
  sleep(3600);
  SHOW(time(NULL) - start);
  SHOW((clock() - used) / CLOCKS_PER_SEC);
  SHOW(nanosleep(&(struct timespec){0, -1}, NULL));

  struct timeval now;
  unsigned long drawn[3];
  gettimeofday(&now, NULL);
  getrandom(drawn, 8, 0);
  read(open("/dev/urandom", O_RDONLY), drawn + 1, 8);
  drawn[2] = arc4random();
  SHOW(drawn[0] != drawn[1]);
  fprintf(stderr, "%ld %lx %lx %lx %d %p %p\n", now.tv_usec, drawn[0], drawn[1], drawn[2], getpid(), &now, malloc(1));

  nanosleep(&(struct timespec){INT64_MAX, 0}, NULL);
  SHOW(time(NULL) > start);
}

#define TOPIC(name) \
  if (strcmp(argv[1], #name) == 0) return name(), 0;

int main(int argc, char **argv) {
  arguments = argv;
  TOPIC(startup) TOPIC(input) TOPIC(streams) TOPIC(descriptors) TOPIC(directories) TOPIC(heap) TOPIC(mappings)
  TOPIC(file_mappings) TOPIC(generated_code) TOPIC(sorting) TOPIC(maths) TOPIC(exceptions) TOPIC(clocks)
  return 2;
}
