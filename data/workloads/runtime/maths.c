// Elementary functions: reduce the argument to a short range, then sum a Taylor series.
#include "runtime.h"

#define LOG_OF_2 0.69314718055994530942

static long nearest_integer(double x) { return x < 0 ? x - 0.5 : x + 0.5; }

double exponential(double x) {
  static const double INVERSE_FACTORIALS[] = {1,          1,           1. / 2,       1. / 6,
                                              1. / 24,    1. / 120,    1. / 720,     1. / 5040,
                                              1. / 40320, 1. / 362880, 1. / 3628800, 1. / 39916800};
  if (x < -700) return 0;
  if (x > 700) return __builtin_inf();
  long doublings = nearest_integer(x * (1 / LOG_OF_2));
  double rest = x - doublings * LOG_OF_2, sum = 0;
  for (int power = LENGTH(INVERSE_FACTORIALS) - 1; power >= 0; power--) sum = sum * rest + INVERSE_FACTORIALS[power];
  union {
    uint64_t bits;
    double real;
  } power_of_two = {(uint64_t)(doublings + 1023) << 52};
  return sum * power_of_two.real;
}

double sine(double x) {
  long half_turns = nearest_integer(x / PI);
  double rest = x - half_turns * PI, term = rest, sum = rest;
  for (int power = 3; power <= 21; power += 2) {
    term *= -rest * rest / (power * (power - 1));
    sum += term;
  }
  return half_turns % 2 ? -sum : sum;
}

double cosine(double x) { return sine(x + PI / 2); }
