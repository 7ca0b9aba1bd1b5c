// The programs in this folder report their own instruction counts, which the analysis of them never sees.
#include <stdio.h>

#define OUT_OF_LINE __attribute__((noipa))

static unsigned long marks[256], mark_count;
static volatile unsigned long sink;

// Notes how many instructions have run.
static inline __attribute__((always_inline)) void mark(void) {
  __asm__ volatile("rdinstret %0" : "=r"(marks[mark_count++])::"memory");
}

// A count that the compiler cannot know, and so cannot unroll away.
OUT_OF_LINE static int times(int count) { return count; }

OUT_OF_LINE static void multiply(int count) {
  for (int i = 0; i < count; i++) sink = sink * 3 + 1;
}

OUT_OF_LINE static void shuffle(int count) {
  for (int i = 0; i < count; i++) sink ^= (sink >> 3) + i;
}

// Raw words: formatting them would be a loop worth finding.
static inline int report(void) { return fwrite(marks, sizeof *marks, mark_count, stdout) != mark_count; }
