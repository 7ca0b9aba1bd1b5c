// Everything a workload has in place of a C library. It needs three Linux system calls: write, brk and exit.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define SWAP(a, b)               \
  do {                           \
    __typeof__(a) swapped = (a); \
    (a) = (b);                   \
    (b) = swapped;               \
  } while (0)

// Keeps a function out of line and under its own name, so that a profile can name the loops in it.
#define PHASE __attribute__((noipa))

// The command line

typedef enum { TINY, SMALL, REF } Scale;

// Reads `SCALE [SEED]` from the words and seeds the random numbers. Anything else ends in exit_with_usage.
Scale read_arguments(const char *command, int word_count, char **words);
_Noreturn void exit_with_usage(const char *command);

// Results

// Knows %s, %d, %ld, %lx (sixteen digits) and %e (four significant digits).
void print(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Reports a failed self-check and exits with status 1.
_Noreturn void fail(const char *reason);

static inline void check(bool holds, const char *reason_if_not) {
  if (!holds) fail(reason_if_not);
}

// The checksum is printed as the last line when main returns.
void checksum_add(uint64_t value);
void checksum_add_real(double value);

// Memory

// Returns zeroed memory, aligned to 16 bytes, that lasts until the program ends.
void *allocate(size_t bytes);
#define NEW(type, count) ((type *)allocate(sizeof(type) * (size_t)(count)))

void *memset(void *target, int byte, size_t length);
void *memcpy(void *target, const void *source, size_t length);
int memcmp(const void *left, const void *right, size_t length);
size_t strlen(const char *text);
int strcmp(const char *left, const char *right);

// Random numbers: the upper half of a 64-bit linear congruential generator, cheap enough to stay out of profiles.

extern uint64_t random_state;

static inline uint32_t random_bits(void) {
  random_state = random_state * 6364136223846793005u + 1;
  return random_state >> 32;
}

static inline int random_below(int limit) { return (uint64_t)random_bits() * (uint64_t)limit >> 32; }
static inline int random_between(int low, int high) { return low + random_below(high - low + 1); }
static inline bool random_percent(int chance) { return random_below(100) < chance; }
static inline double random_real(double low, double high) { return low + (high - low) * 0x1p-32 * random_bits(); }

// Favours small values, as word frequencies and database keys do.
static inline int random_skewed(int limit) { return random_below(1 + random_below(1 + random_below(limit))); }

// Mathematics

#define PI 3.14159265358979323846

static inline int min(int a, int b) { return a < b ? a : b; }
static inline int max(int a, int b) { return a > b ? a : b; }
static inline int clamp(int value, int low, int high) { return max(low, min(value, high)); }
static inline double magnitude(double x) { return __builtin_fabs(x); }
static inline double square_root(double x) { return __builtin_sqrt(x); }

// One instruction each, which GCC 12 would not choose by itself.
static inline double least(double a, double b) {
  __asm__("fmin.d %0, %1, %2" : "=f"(a) : "f"(a), "f"(b));
  return a;
}

static inline double most(double a, double b) {
  __asm__("fmax.d %0, %1, %2" : "=f"(a) : "f"(a), "f"(b));
  return a;
}

// These three are good to about thirteen digits for arguments of moderate size.
double exponential(double x);
double sine(double x);
double cosine(double x);
