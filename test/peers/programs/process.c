// process TOPIC: uses one part of Linux, and prints what it finds.
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <pwd.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define SHOW(call) show(#call, (long) (call))
static void show(const char *what, long result) {
  printf("%s = %ld %s\n", what, result, result == -1 ? strerrorname_np(errno) : "");
}

static void on(int signal, void (*handler)(int, siginfo_t *, void *), int flags) {
  sigaction(signal, &(struct sigaction) {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags}, NULL);
}

static int isBlocked(int signal) {
  sigset_t now;
  sigprocmask(SIG_BLOCK, NULL, &now);
  return sigismember(&now, signal);
}

static char otherStack[1 << 16], text[1 << 17];
static void tell(int signal, siginfo_t *info, void *context) {
  char here;
  int isOnOther = &here > otherStack && &here < otherStack + sizeof otherStack;
  printf("signal %d, code %d, blocked %d, other stack %d\n", signal, info->si_code, isBlocked(signal), isOnOther);
}

static void signals(void) {
  sigset_t both, waiting;
  sigemptyset(&both), sigaddset(&both, SIGUSR1), sigaddset(&both, SIGRTMIN);
  on(SIGUSR1, tell, 0), on(SIGUSR2, tell, SA_ONSTACK | SA_NODEFER | SA_RESETHAND), on(SIGRTMIN, tell, 0);
  SHOW(sigaltstack(&(stack_t) {.ss_sp = otherStack, .ss_size = sizeof otherStack}, NULL));
  SHOW(raise(SIGUSR1));
  SHOW(kill(getpid(), SIGUSR2));
  SHOW(signal(SIGUSR2, SIG_IGN) == SIG_DFL);
  SHOW(raise(SIGUSR2) + raise(SIGCHLD));
  SHOW(signal(SIGKILL, SIG_IGN));
  sigprocmask(SIG_BLOCK, &both, NULL);
  raise(SIGUSR1), raise(SIGUSR1);
  SHOW(sigpending(&waiting) + sigismember(&waiting, SIGUSR1));
  SHOW(sigprocmask(SIG_UNBLOCK, &both, NULL));
  sigprocmask(SIG_BLOCK, &both, NULL);
  sigqueue(getpid(), SIGRTMIN, (union sigval) {.sival_int = 7});
  siginfo_t info;
  SHOW(sigwaitinfo(&both, &info) == SIGRTMIN ? info.si_value.sival_int : 0);
  SHOW(sigtimedwait(&both, NULL, &(struct timespec) {0, 1000}));
  raise(SIGUSR1);
  sigemptyset(&waiting);
  SHOW(sigsuspend(&waiting));
  SHOW(isBlocked(SIGUSR1));
}

static sigjmp_buf escape;
static char *guarded;
static void allow(int signal, siginfo_t *info, void *context) {
  printf("code %d at %ld\n", info->si_code, (char *) info->si_addr - guarded);
  mprotect(guarded, 4096, PROT_READ | PROT_WRITE);
}
static void leave(int signal, siginfo_t *info, void *context) { siglongjmp(escape, signal); }
static int recurse(volatile char *caller) {
  volatile char frame[4000];
  frame[0] = *caller;
  return recurse(frame) + frame[0];
}

static void faults(void) {
  guarded = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  on(SIGSEGV, allow, 0);
  ((volatile char *) guarded)[40] += 3;
  SHOW(guarded[40]);
  sigaltstack(&(stack_t) {.ss_sp = otherStack, .ss_size = sizeof otherStack}, NULL);
  on(SIGSEGV, leave, SA_ONSTACK), on(SIGILL, leave, 0), on(SIGTRAP, leave, 0);
  for (volatile int how = 0; how < 4; how++) {
    int signal = sigsetjmp(escape, 1);
    if (signal) printf("caught %d\n", signal);
    else if (how == 0) recurse("");
    else if (how == 1) asm volatile(".4byte 0");
    else if (how == 2) asm volatile("ebreak");
    else ((void (*)(void)) guarded)();
  }
}

static int ends[2];
static volatile int ticks;
static void tick(int signal, siginfo_t *info, void *context) {
  volatile double noise = 1.5 * ++ticks;
  if (ends[1]) write(ends[1], "t", 1);
}
static void after(long microseconds) { setitimer(ITIMER_REAL, &(struct itimerval) {{0}, {0, microseconds}}, NULL); }

static void timers(void) {
  on(SIGALRM, tick, 0);
  SHOW(alarm(100) + alarm(0));
  after(2000);
  double whole = 0, half = 0;
  while (!ticks) whole += 1, half += 0.5;
  SHOW(whole == 2 * half);
  struct timespec left;
  after(100000);
  SHOW(nanosleep(&(struct timespec) {1000, 0}, &left));
  SHOW(left.tv_sec / 100);
  after(100000);
  SHOW(pause());
  pipe(ends);
  after(100000);
  SHOW(read(ends[0], text, 9));
  SHOW(read(ends[0], text, 9));
  on(SIGALRM, tick, SA_RESTART);
  after(100000);
  SHOW(read(ends[0], text, 9));
}

static void pipes(void) {
  SHOW(pipe2(ends, O_NONBLOCK));
  struct pollfd asked[] = {{ends[0], POLLIN}, {ends[1], POLLOUT}, {-1, POLLIN}, {99, POLLIN}};
#define POLL printf("poll %d:", poll(asked, 4, 1)), printf(" %d %d %d %d\n", asked[0].revents, asked[1].revents, asked[2].revents, asked[3].revents)
  SHOW(read(ends[0], text, 1));
  SHOW(poll(asked, 1, 2));
  fd_set readable, writable;
  for (int round = 0; round < 2; round++) {
    FD_ZERO(&readable);
    FD_ZERO(&writable);
    FD_SET(ends[0], &readable);
    SHOW(select(ends[0] + 1, &readable, &writable, NULL, &(struct timeval) {0, 100}));
    SHOW(FD_ISSET(ends[0], &readable));
    SHOW(write(ends[1], "hello", 5));
  }
  int unread;
  SHOW(ioctl(ends[0], FIONREAD, &unread) + unread);
  POLL;
  printf("%.*s\n", (int) read(ends[0], text, 99), text);
  SHOW(write(ends[1], text, sizeof text));
  SHOW(write(ends[1], text, 1));
  POLL;
  SHOW(lseek(ends[0], 0, SEEK_SET));
  SHOW(fcntl(ends[1], F_GETFL) & (O_NONBLOCK | O_ACCMODE));
  close(ends[1]);
  SHOW(read(ends[0], text, sizeof text));
  SHOW(read(ends[0], text, 1));
  POLL;
  pipe(ends), close(ends[0]), on(SIGPIPE, tell, 0);
  SHOW(write(ends[1], "x", 1));
}

static void temporary(void) {
  FILE *unnamed = tmpfile();
  fputs("kept for a while\n", unnamed), rewind(unnamed), fputs(fgets(text, 99, unnamed), stdout);
  char folder[] = "/tmp/process-XXXXXX";
  SHOW(chdir(mkdtemp(folder)));
  int file = open("a", O_RDWR | O_CREAT, 0600);
  SHOW(pwrite(file, "end", 3, 5000));
  SHOW(symlink("a", "soft") + link("a", "hard") + rename("a", "b"));
  SHOW(open("soft", O_RDONLY));
  char *mapped = mmap(NULL, 5003, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  mapped[0] = mapped[5000], munmap(mapped, 5003);
  SHOW(read(open("hard", O_RDONLY), text, 9999) + text[0]);
  struct statx status;
  SHOW(statx(AT_FDCWD, "b", 0, STATX_BASIC_STATS, &status) + status.stx_size + S_ISREG(status.stx_mode));
  SHOW(write(open("b", O_RDONLY), "x", 1));
  SHOW(rmdir(folder));
  struct dirent **names;
  for (int count = scandir(".", &names, NULL, alphasort); count-- > 2;) puts(names[count]->d_name), unlink(names[count]->d_name);
  SHOW(pread(file, text, 9, 5000));
  SHOW(rmdir(folder));
}

static void itself(void) {
  SHOW(read(open("/proc/self/exe", O_RDONLY), text, 4) + memcmp(text, "\177ELF", 4));
  SHOW(readlink("/proc/self/exe", text, 999) > 0 && text[0] == '/');
  SHOW(fwrite(text, 1, read(open("/proc/self/cmdline", O_RDONLY), text, 999), stdout));
  struct stat status;
  SHOW(lstat("/proc/self/", &status) + S_ISDIR(status.st_mode));
  pthread_attr_t attributes;
  char *stack;
  size_t size;
  SHOW(pthread_getattr_np(pthread_self(), &attributes) + pthread_attr_getstack(&attributes, (void **) &stack, &size));
  SHOW((char *) &size > stack && (char *) &size < stack + size);
  SHOW(prctl(PR_SET_NAME, "a name that is too long") + prctl(PR_GET_NAME, text));
  puts(text);
  SHOW(wait(NULL));
  SHOW(syscall(2000));
}

static void rarities(void) {
  int own = open("own", O_RDWR | O_CREAT | O_CLOEXEC, 0644);
  SHOW(write(own, "file", 4) + fcntl(own, F_GETFD));
  char *written = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE, own, 0);
  int other = open("own", O_RDONLY);
  char *unwritten = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE, other, 0);
  close(own), close(other);
  written[0] = 'm';
  SHOW(madvise(written, 4096, MADV_DONTNEED) + madvise(unwritten, 4096, MADV_DONTNEED));
  printf("%s %s\n", written, unwritten);

  unsigned long pairs[128] = {0}, *pair = pairs;
  SHOW(read(open("/proc/self/auxv", O_RDONLY), pairs, sizeof pairs) > 0);
  while (*pair && *pair != AT_PAGESZ) pair += 2;
  SHOW(pair[1]);
  struct rusage children;
  SHOW(getrusage(RUSAGE_CHILDREN, &children) + children.ru_utime.tv_usec);
  struct timespec atomic;
  SHOW(clock_gettime(CLOCK_TAI, &atomic) + (atomic.tv_sec > 1e9));
}

static void twice(void) {
  long count = 0, value;
  while (scanf("%ld", &value) == 1) count++;
  rewind(stdin);
  while (scanf("%ld", &value) == 1) count++;
  printf("%ld\n", count);
}

static void alone(void) {
  SHOW(socket(AF_INET, SOCK_STREAM, 0));
  SHOW(getpwnam("nobody") == NULL);
  SHOW(sysconf(_SC_NPROCESSORS_ONLN));
  pipe(ends), fflush(stdout), read(ends[0], text, 1);
}

int main(int argc, char **argv) {
#define TOPIC(name) if (strcmp(argv[1], #name) == 0) name()
  TOPIC(signals);
  TOPIC(faults);
  TOPIC(timers);
  TOPIC(pipes);
  TOPIC(temporary);
  TOPIC(itself);
  TOPIC(rarities);
  TOPIC(twice);
  TOPIC(alone);
  return 0;
}
