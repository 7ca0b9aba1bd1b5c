// Three loops of 50,000 rounds: one whose load always misses, one whose branch is a coin's toss, and one with neither.
#include <stdlib.h>

#define ROUNDS 50000
#define WORDS_APART 16

__attribute__((noipa)) long chase(long *words) {
  long place = 0;
  for (int round = 0; round < ROUNDS; round++) {
    place += WORDS_APART;
    place += words[place]; // the load
  }
  return place;
}

__attribute__((noipa)) long toss(unsigned long state) {
  for (int round = 0; round < ROUNDS; round++) {
    state = state * 6364136223846793005 + 1442695040888963407;
    __asm__ volatile("bltz %0, 1f; nop; 1:" : : "r"(state)); // the branch
  }
  return state;
}

__attribute__((noipa)) void idle(void) {
  __asm__ volatile("li t0, 50000; 1: addi t0, t0, -1; bnez t0, 1b" : : : "t0");
}

int main(void) {
  // So large a block comes fresh from the kernel, and nothing touches it.
  chase(calloc((ROUNDS + 1) * WORDS_APART, sizeof(long)));
  toss(1);
  idle();
  return 0;
}
