// threads TOPIC: uses threads in one way, and prints only what does not depend on how they were scheduled.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

#define SHOW(call) show(#call, (long) (call))
static void show(const char *what, long result) {
  printf("%s = %ld %s\n", what, result, result == -1 ? strerrorname_np(errno) : "");
}

static pthread_t start(void *(*body)(void *), long argument) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, body, (void *) argument)) exit(3);
  return thread;
}

static long join(pthread_t thread) {
  void *result;
  pthread_join(thread, &result);
  return (long) result;
}

static struct timespec *soon(clockid_t clock) {
  static __thread struct timespec time;
  clock_gettime(clock, &time);
  time.tv_nsec += 2000000;
  time.tv_sec += time.tv_nsec / 1000000000, time.tv_nsec %= 1000000000;
  return &time;
}

static long nanoseconds(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1000000000 + time.tv_nsec;
}

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t semaphore;
static __thread long own = 7;
static long locked, turn;
static atomic_long swapped, flag;

// Long enough to lose the core inside the lock, and between a reservation and its store.
static void *count(void *number) {
  fesetround((long) number % 2 ? FE_UPWARD : FE_TOWARDZERO);
  pthread_barrier_wait(&barrier);
  for (int round = 0; round < 20000; round++) {
    pthread_mutex_lock(&mutex);
    locked++, own += (long) number;
    pthread_mutex_unlock(&mutex);
    for (long seen = swapped; !atomic_compare_exchange_weak(&swapped, &seen, seen + 1);) {}
  }
  pthread_mutex_lock(&mutex);
  while (turn != 3 - (long) number) pthread_cond_wait(&changed, &mutex);
  printf("thread %ld has %ld, and rounds by %d\n", (long) number, own, fegetround());
  turn++;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&mutex);
  return (void *) (long) (gettid() != getpid());
}

static void countTogether(void) {
  pthread_t threads[4];
  turn = 0;
  pthread_barrier_init(&barrier, NULL, 4);
  for (int number = 0; number < 4; number++) threads[number] = start(count, number);
  for (int number = 0; number < 4; number++) SHOW(join(threads[number]));
  printf("%ld %ld %ld\n", locked, swapped, own);
}

static void *timeOut(void *unused) { return (void *) (long) pthread_mutex_timedlock(&mutex, soon(CLOCK_REALTIME)); }

static void locks(void) {
  countTogether();
  pthread_mutexattr_t inherits;
  pthread_mutexattr_init(&inherits), pthread_mutexattr_setprotocol(&inherits, PTHREAD_PRIO_INHERIT);
  SHOW(pthread_mutex_init(&mutex, &inherits));
  countTogether();
  pthread_mutex_lock(&mutex);
  SHOW(join(start(timeOut, 0)));
}

static void *answer(void *unused) {
  while (flag != 1) {}
  usleep(3000);
  flag = 2;
  for (;;) {}
}

static void *doze(void *unused) {
  usleep(20000);
  return (void *) (long) (nanoseconds(CLOCK_THREAD_CPUTIME_ID) < nanoseconds(CLOCK_PROCESS_CPUTIME_ID));
}

static void timeouts(void) {
  long before = nanoseconds(CLOCK_MONOTONIC);
  pthread_mutex_lock(&mutex);
  SHOW(join(start(timeOut, 0)));
  SHOW(pthread_cond_clockwait(&changed, &mutex, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)));
  SHOW(sem_timedwait(&semaphore, soon(CLOCK_REALTIME)));
  SHOW(nanoseconds(CLOCK_MONOTONIC) - before >= 6000000);
  SHOW(join(start(doze, 0)));
  pthread_t spinner = start(answer, 0);
  for (flag = 1; flag != 2;) {}
  SHOW(pthread_timedjoin_np(spinner, NULL, soon(CLOCK_REALTIME)));
  SHOW(sched_yield());
}

static int words[3];
static long futex(int *word, int command, int value, long fourth, int *other, int last) {
  return syscall(SYS_futex, word, command | FUTEX_PRIVATE_FLAG, value, fourth, other, last);
}
static void *sleepOnBits(void *bits) { return (void *) futex(words, FUTEX_WAIT_BITSET, 0, 0, NULL, (long) bits); }

static void futexes(void) {
  SHOW(futex(words, FUTEX_WAIT, 1, 0, NULL, 0));
  SHOW(futex(words, FUTEX_WAIT, 0, (long) &(struct timespec) {0, 1000}, NULL, 0));
  SHOW(futex(words, FUTEX_WAIT_BITSET, 0, 0, NULL, 0));
  SHOW(futex((int *) ((char *) words + 1), FUTEX_WAKE, 1, 0, NULL, 0));
  pthread_t threads[4];
  for (int index = 0; index < 4; index++) threads[index] = start(sleepOnBits, 1 << index);
  for (int moved = 0; moved < 4; usleep(100)) moved += futex(words, FUTEX_CMP_REQUEUE, 0, 4, words + 1, 0);
  SHOW(futex(words, FUTEX_CMP_REQUEUE, 0, 4, words + 1, 5));
  SHOW(futex(words, FUTEX_WAKE, 4, 0, NULL, 0));
  SHOW(futex(words + 1, FUTEX_WAKE_BITSET, 4, 0, NULL, 4));
  SHOW(join(threads[2]));
  SHOW(futex(words + 1, FUTEX_REQUEUE, 1, 1, words + 2, 0));
  SHOW(futex(words, FUTEX_WAKE_OP, 1, 1, words + 2, FUTEX_OP(FUTEX_OP_ADD, 5, FUTEX_OP_CMP_GT, 0)));
  SHOW(futex(words + 1, FUTEX_WAKE_OP, 1, 1, words + 2, FUTEX_OP(FUTEX_OP_XOR, 3, FUTEX_OP_CMP_EQ, 5)));
  SHOW(join(threads[0]) + join(threads[1]) + join(threads[3]) + words[2]);
}

static __thread volatile long handled, wasOnOwnStack;
static __thread char *ownStack;
static void note(int signal) {
  char here;
  handled = signal, wasOnOwnStack = &here > ownStack && &here < ownStack + 65536;
}

static sigset_t *only(int signal) {
  static __thread sigset_t set;
  sigemptyset(&set), sigaddset(&set, signal);
  return &set;
}

static void *spinUntilSignal(void *unused) {
  stack_t inherited;
  sigaltstack(&(stack_t) {.ss_sp = ownStack = malloc(65536), .ss_size = 65536}, &inherited);
  pthread_sigmask(SIG_UNBLOCK, only(SIGUSR1), NULL);
  while (!handled) {}
  return (void *) (100 * handled + 10 * wasOnOwnStack + (inherited.ss_flags == SS_DISABLE));
}
static void *takeSignal(void *unused) { return (void *) (long) sigwaitinfo(only(SIGUSR1), NULL); }
static void *waitForPost(void *unused) { return (void *) (sem_wait(&semaphore) + handled); }
static void *sleepLong(void *unused) { return (void *) (long) (sleep(1000) > 0); }

static void signals(void) {
  sigaltstack(&(stack_t) {.ss_sp = ownStack = malloc(65536), .ss_size = 65536}, NULL);
  struct sigaction action = {.sa_handler = note, .sa_flags = SA_ONSTACK | SA_RESTART};
  sigaction(SIGUSR1, &action, NULL), sigaction(SIGUSR2, &action, NULL), sigaction(SIGALRM, &action, NULL);
  pthread_sigmask(SIG_BLOCK, only(SIGUSR1), NULL);
  pthread_t thread = start(spinUntilSignal, 0);
  SHOW(pthread_kill(thread, SIGUSR1) + join(thread));
  thread = start(spinUntilSignal, 0);
  SHOW(kill(getpid(), SIGUSR1) + join(thread));
  thread = start(takeSignal, 0);
  SHOW(kill(getpid(), SIGUSR1) + join(thread));
  thread = start(waitForPost, 0);
  usleep(10000), pthread_kill(thread, SIGUSR2), usleep(10000), sem_post(&semaphore);
  SHOW(join(thread));
  SHOW(handled);
  SHOW(syscall(SYS_tgkill, getpid(), 0x3ffffff0, 0));
  thread = start(sleepLong, 0);
  setitimer(ITIMER_REAL, &(struct itimerval) {.it_value = {0, 100000}}, NULL);
  SHOW(pause());
  SHOW(setuid(getuid()));
  pthread_cancel(thread = start(sleepLong, 0));
  SHOW(join(thread) == (long) PTHREAD_CANCELED);
}

static int ends[2];
static unsigned char bytes[200000];
static void *writeAll(void *unused) {
  for (int index = 0; index < sizeof bytes; index++) bytes[index] = index % 251;
  long written = write(ends[1], bytes, sizeof bytes);
  written += writev(ends[1], (struct iovec[]) {{bytes, 65536}, {bytes, 70000}}, 2);
  close(ends[1]);
  return (void *) written;
}
static void *writeLater(void *descriptor) {
  usleep(2000);
  return (void *) write((long) descriptor, &(long) {3}, 8);
}

static void pipes(void) {
  long word, total = 0, hash = 0;
  unsigned char piece[5000];
  pipe(ends);
  pthread_t writer = start(writeLater, ends[1]);
  SHOW(poll(&(struct pollfd) {ends[0], POLLIN}, 1, -1));
  SHOW(readv(ends[0], (struct iovec[]) {{&word, 8}, {piece, 8}}, 2) + join(writer));
  fd_set set = {};
  FD_SET(ends[0], &set), writer = start(writeLater, ends[1]);
  SHOW(select(ends[0] + 1, &set, NULL, NULL, &(struct timeval) {100}) + FD_ISSET(ends[0], &set) + join(writer));

  int watcher = epoll_create1(0), counter = eventfd(0, 0);
  struct epoll_event event = {EPOLLIN | EPOLLET, {.u64 = 0x1122334455667788}};
  SHOW(epoll_ctl(watcher, EPOLL_CTL_ADD, ends[0], &event));
  SHOW(epoll_ctl(watcher, EPOLL_CTL_ADD, ends[0], &event));
  SHOW(epoll_ctl(watcher, EPOLL_CTL_ADD, watcher, &event));
  SHOW(epoll_ctl(watcher, EPOLL_CTL_ADD, counter, &(struct epoll_event) {EPOLLIN, {.u64 = 5}}));
  for (int round = 0; round < 5; round++) {
    if (round == 2) writer = start(writeLater, counter);
    if (round == 4) SHOW(join(writer) + read(counter, &word, 8));
    event = (struct epoll_event) {};
    SHOW(epoll_wait(watcher, &event, 1, round == 2 ? -1 : 1));
    printf("%x %lx\n", event.events, event.data.u64);
  }
  SHOW(epoll_ctl(watcher, EPOLL_CTL_DEL, counter, NULL) + word);
  writer = start(writeLater, counter);
  SHOW(read(counter, &word, 8) + join(writer));
  fcntl(counter, F_SETFL, O_NONBLOCK);
  SHOW(read(counter, &word, 8));

  writer = start(writeAll, 0);
  for (long got; (got = read(ends[0], piece, sizeof piece)) > 0; total += got)
    for (int index = 0; index < got; index++) hash = (hash * 31 + piece[index]) & 0xffffffff;
  printf("%ld %ld %ld\n", join(writer), total, hash);
}

static void *outlive(void *first) {
  join((pthread_t) first);
  puts("the last thread");
  return NULL;
}
static void *endAll(void *unused) { exit(9); }
static void *killAll(void *unused) { return (void *) (long) kill(getpid(), SIGTERM); }

static void *dieHolding(void *unused) {
  pthread_mutex_lock(&mutex);
  sem_post(&semaphore), usleep(1000);
  return NULL;
}

static void robust(void) {
  size_t head = 0, bytes = 0;
  SHOW(syscall(SYS_get_robust_list, 0, &head, &bytes) == 0 && head != 0 && bytes == 24);
  for (int protocol = PTHREAD_PRIO_NONE; protocol <= PTHREAD_PRIO_INHERIT; protocol++) {
    pthread_mutexattr_t kind;
    pthread_mutexattr_init(&kind), pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST);
    pthread_mutexattr_setprotocol(&kind, protocol), pthread_mutex_init(&mutex, &kind);
    start(dieHolding, 0), sem_wait(&semaphore);
    SHOW(pthread_mutex_lock(&mutex) == EOWNERDEAD);
    SHOW(pthread_mutex_consistent(&mutex) + pthread_mutex_unlock(&mutex));
  }
}

static void processors(void) {
  cpu_set_t set;
  sched_getaffinity(0, sizeof set, &set);
  SHOW(CPU_COUNT(&set));
  SHOW(sysconf(_SC_NPROCESSORS_ONLN));
  SHOW(sysconf(_SC_NPROCESSORS_CONF));
  CPU_ZERO(&set);
  CPU_SET(2, &set);
  SHOW(sched_setaffinity(0, sizeof set, &set) + sched_getcpu());
}

static void *lockForEver(void *unused) { return (void *) (long) pthread_mutex_lock(&mutex); }

#define ON(topic) if (strcmp(argv[1], topic) == 0)

int main(int argc, char **argv) {
  sem_init(&semaphore, 0, 0);
  ON("locks") locks();
  ON("timeouts") timeouts();
  ON("futexes") futexes();
  ON("signals") signals();
  ON("pipes") pipes();
  ON("outliving") start(outlive, pthread_self()), pthread_exit(NULL);
  ON("exit") join(start(endAll, 0));
  ON("kill") start(killAll, 0), sleep(1000);
  ON("robust") robust();
  ON("processors") processors();
  ON("crowd") for (;;) start(sleepLong, 0);
  ON("deadlock") pthread_mutex_lock(&mutex), start(lockForEver, 0), start(lockForEver, 0), pause();
  return 0;
}
