// The life of a workload: entry, arguments, checksum and exit.
#include "system.h"

enum { EXIT_FAILED_CHECK = 1, EXIT_BAD_ARGUMENTS = 2, DEFAULT_SEED = 1 };

uint64_t random_state;
static uint64_t checksum;

int main(int argc, char **argv);

// Linux leaves argc on top of the stack with argv behind it. Relaxation is off while gp is loaded, or the linker
// would rewrite that load in terms of gp itself.
__asm__(".pushsection .text._start, \"ax\"\n"
        ".global _start\n"
        ".type _start, @function\n"
        "_start:\n"
        "  .option push\n"
        "  .option norelax\n"
        "  lla gp, __global_pointer$\n"
        "  .option pop\n"
        "  lw a0, 0(sp)\n"
        "  addi a1, sp, 8\n"
        "  call run_main\n"
        ".size _start, . - _start\n"
        ".popsection\n");

_Noreturn void run_main(int argc, char **argv) {
  int status = main(argc, argv);
  print("checksum %lx\n", checksum);
  exit_with(status);
}

void exit_with(int status) {
  for (;;) system_call(SYSTEM_EXIT, status, 0, 0);
}

void fail(const char *reason) {
  print_error("check failed: %s\n", reason);
  exit_with(EXIT_FAILED_CHECK);
}

void exit_with_usage(const char *command) {
  print_error("usage: %s tiny|small|ref [SEED]\n", command);
  exit_with(EXIT_BAD_ARGUMENTS);
}

// One to one, and lets every input bit reach every output bit.
static uint64_t scramble(uint64_t value) {
  for (int round = 0; round < 2; round++) value = (value ^ value >> 32) * 0x9e3779b97f4a7c15u + 1;
  return value ^ value >> 32;
}

void checksum_add(uint64_t value) { checksum = scramble(checksum ^ value); }

void checksum_add_real(double value) {
  union {
    double real;
    uint64_t bits;
  } both = {value};
  checksum_add(both.bits);
}

static bool parse_seed(const char *digits, uint64_t *seed) {
  *seed = 0;
  do {
    unsigned digit = *digits - '0';
    if (digit > 9 || *seed > (UINT64_MAX - digit) / 10) return false;
    *seed = *seed * 10 + digit;
  } while (*++digits);
  return true;
}

Scale read_arguments(const char *command, int word_count, char **words) {
  static const char *const SCALE_NAMES[] = {[TINY] = "tiny", [SMALL] = "small", [REF] = "ref"};
  uint64_t seed = DEFAULT_SEED;
  if (word_count < 1 || word_count > 2) exit_with_usage(command);
  if (word_count == 2 && !parse_seed(words[1], &seed)) exit_with_usage(command);
  random_state = scramble(seed);
  for (Scale scale = TINY; scale <= REF; scale++)
    if (strcmp(words[0], SCALE_NAMES[scale]) == 0) return scale;
  exit_with_usage(command);
}
