// One loop nest for each function, chosen by name. Each marks the start of every iteration that COASTS should cut at.
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "marks.h"

OUT_OF_LINE static void nested(void) {
  for (int i = 0, rows = times(12); i < rows; i++) {
    mark();
    for (int j = 0, columns = times(5); j < columns; j++) multiply(2000);
    shuffle(5000);
  }
}

// Nothing but a store lies between the two heads.
OUT_OF_LINE static void tight(void) {
  for (int i = 0, rows = times(12), columns = times(20000); i < rows; i++) {
    mark();
    for (int j = 0; j < columns; j++) sink += j;
  }
}

OUT_OF_LINE static void back_edges(void) {
  for (int i = 0, count = times(15); i < count;) {
    mark();
    if (i % 3 == 0) {
      multiply(9000);
      i++;
      continue;
    }
    shuffle(9000);
    if (++i % 3 == 2) continue;
    multiply(3000);
  }
}

OUT_OF_LINE static void middle_exit(void) {
  for (int i = 1, count = times(9);; i++) {
    mark();
    multiply(4000);
    if (i == count) break;
    shuffle(500);
  }
  mark();
  shuffle(1000);
}

OUT_OF_LINE static void in_a_row(void) {
  for (int i = 0, count = times(6); i < count; i++) mark(), multiply(10000);
  for (int i = 0, count = times(9); i < count; i++) mark(), shuffle(10000);
  for (int i = 0, count = times(5); i < count; i++) mark(), multiply(5000), shuffle(5000);
}

OUT_OF_LINE static void passes(int count) {
  for (int pass = 0; pass < count; pass++) {
    for (int i = 0, steps = times(10); i < steps; i++) mark(), multiply(10000), shuffle(1000);
    sink++;
  }
}

OUT_OF_LINE static void pong(int left);
OUT_OF_LINE static void ping(int left) {
  mark();
  multiply(10000);
  if (left > 1) pong(left - 1);
}
static void pong(int left) {
  shuffle(5000);
  ping(left);
}

OUT_OF_LINE static void divide(int depth) {
  if (depth == 0) return mark(), multiply(10000);
  divide(depth - 1);
  divide(depth - 1);
  sink++;
}

static jmp_buf escape;
OUT_OF_LINE static void bail_out(int depth) {
  multiply(4000);
  if (depth == 0) longjmp(escape, 1);
  bail_out(depth - 1);
  sink++;
}
OUT_OF_LINE static void jumping(void) {
  for (volatile int i = 0; i < times(11); i++) {
    mark();
    if (!setjmp(escape)) bail_out(2);
    shuffle(5000);
  }
}

OUT_OF_LINE static void exit_inside(void) {
  for (int i = 1;; i++) {
    mark();
    multiply(20000);
    if (i == times(8)) exit(report());
  }
}

int main(int argc, char **argv) {
#define RUN(name, call) \
  if (argc > 1 && !strcmp(argv[1], name)) call
  RUN("nested", nested());
  RUN("tight", tight());
  RUN("back-edges", back_edges());
  RUN("middle-exit", middle_exit());
  RUN("in-a-row", in_a_row());
  RUN("once", passes(1));
  RUN("twice", passes(2));
  RUN("tail-calls", ping(14));
  RUN("recursion", divide(4));
  RUN("longjmp", jumping());
  RUN("exit-inside", exit_inside());
  return report();
}
