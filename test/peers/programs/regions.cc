// Counts, by rdinstret, what runs around each call of the function that its argument names.
#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#define APART __attribute__((noipa))
#define M5OP(number) asm volatile(".long %0" : : "i"(0x7bu | (number) << 25) : "memory")

static volatile long sink;
static jmp_buf landing;

static inline long now() {
  long count;
  asm volatile("rdinstret %0" : "=r"(count) : : "memory");
  return count;
}

APART void spin(int times) {
  for (int i = 0; i < times; i++) sink = sink + i;
}

APART void recursive(int depth) {
  spin(100);
  if (depth > 0) recursive(depth - 1);
  spin(100);
}

APART void tail(int) { spin(1000); }
APART void throws(int) { spin(1000); throw 1; }
APART void jumps(int) { spin(1000); longjmp(landing, 1); }
APART void marked(int) { M5OP(0x5au); spin(1000); M5OP(0x5bu); }
APART void sorts(int) {
  int numbers[] = {5, 3, 8, 1, 9, 2, 7};
  qsort(numbers, 7, sizeof(int), [](const void *a, const void *b) { return *(const int *)a - *(const int *)b; });
}

namespace study {
template <typename T> APART void generic(T) { spin(1000); sink = 0; }
}

int main(int, char **argv) {
  struct { const char *name; void (*call)(int); } all[] = {
      {"recursive", recursive}, {"tail", tail},   {"throws", throws},
      {"jumps", jumps},         {"sorts", sorts}, {"markers", marked}, {"generic", study::generic<int>}};
  static long total, start;
  for (static int round = 0; round < 5; round++) {
    for (auto &one : all) {
      if (strcmp(one.name, argv[1])) continue;
      if (!setjmp(landing)) try {
        start = now();
        one.call(3);
      } catch (int) {
      }
      total += now() - start;
    }
    spin(20000);
  }
  M5OP(0x43u);
  printf("%ld\n", total);
}
