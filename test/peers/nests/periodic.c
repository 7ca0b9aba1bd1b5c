// periodic SET-UP ROUNDS regular|irregular|steady: an initialisation, then rounds. Marks the start of each round.
#include <stdlib.h>

#include "marks.h"

OUT_OF_LINE static void set_up(int count) {
  for (int i = 0; i < count; i++) sink += sink / 7 + i;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  int rounds = atoi(argv[2]), work = 500000 / rounds;
  set_up(atoi(argv[1]));
  for (int round = 0; round < rounds; round++) {
    mark();
    if (argv[3][0] == 'r') multiply(work * 7 / 10), shuffle(work * 3 / 10);
    if (argv[3][0] == 'i') multiply(rand() % work), shuffle(rand() % work / 2);
    if (argv[3][0] == 's') multiply(work);
  }
  return report();
}
