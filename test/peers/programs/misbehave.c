// misbehave HOW [PATH]: goes wrong in one way. A label that starts with at_ marks the instruction to blame.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int recurse(volatile char *caller) {
  volatile char frame[256];
  frame[0] = *caller;
  return recurse(frame) + frame[0];
}

#define ON(how) if (strcmp(argv[1], how) == 0)

int main(int argc, char **argv) {
  write(1, "started\n", 8);
  ON("fork") fork();
  ON("abort") abort();
  ON("recurse") return recurse("");
  ON("illegal") asm volatile("at_illegal: .4byte 0x02000057");
  ON("load") asm volatile("li t0, 0x123456789a; at_load: ld t0, 0(t0)" ::: "t0");
  ON("store") asm volatile("at_store: sd zero, 16(zero)");
  ON("jump") asm volatile("li t0, 0x40000000; at_jump: jr t0" ::: "t0");
  ON("call") asm volatile("li a7, 2000; ecall; ecall" ::: "a0", "a7");
  ON("spin") asm volatile("at_spin: j at_spin");
  ON("append") return fputs("more", fopen(argv[2], "a") ?: (exit(3), NULL)) < 0;
  return 0;
}
