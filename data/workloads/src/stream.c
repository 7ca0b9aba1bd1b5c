// stream: the eight single-precision STREAM loops of Table 2 in Bell, Eeckhout, John and De Bosschere's HLS paper.
//
// Phases: one loop sweeps its arrays again and again. In a pair, LOOP+LOOP, each has half of the instructions.
// Check: the arrays repeat a short pattern of small integers, so that every result is exact in single precision and
// a model of one repeat, in integer arithmetic, predicts it.
#include "runtime.h"

#define COMMAND "stream saxpy|sdot|sfill|scopy|ssum2|sscale|striad|ssum1[+LOOP]"

enum { PATTERN = 16, LARGEST_INPUT = 4, CHECK_STRIDE = 127 };

static const struct {
  int elements;
  long instructions;
} SIZES[] = {[TINY] = {1 << 14, 5000000}, [SMALL] = {1 << 19, 200000000}, [REF] = {1 << 20, 2400000000}};

// All loops share a signature. The two reductions return their sum, and the others zero.
#define LOOP(name)                                                                                  \
  PHASE static float name(__attribute__((unused)) float *z, __attribute__((unused)) const float *y, \
                          __attribute__((unused)) const float *x, __attribute__((unused)) float q, long n)

LOOP(saxpy) {
  for (long k = 0; k < n; k++) z[k] = z[k] + q * x[k];
  return 0;
}

LOOP(sdot) {
  float sum = 0;
  for (long k = 0; k < n; k++) sum = sum + z[k] * x[k];
  return sum;
}

LOOP(sfill) {
  for (long k = 0; k < n; k++) z[k] = q;
  return 0;
}

LOOP(scopy) {
  for (long k = 0; k < n; k++) z[k] = x[k];
  return 0;
}

LOOP(ssum2) {
  float sum = 0;
  for (long k = 0; k < n; k++) sum = sum + x[k];
  return sum;
}

LOOP(sscale) {
  for (long k = 0; k < n; k++) z[k] = q * x[k];
  return 0;
}

LOOP(striad) {
  for (long k = 0; k < n; k++) z[k] = y[k] + q * x[k];
  return 0;
}

LOOP(ssum1) {
  for (long k = 0; k < n; k++) z[k] = y[k] + x[k];
  return 0;
}

typedef enum { SAXPY, SDOT, SFILL, SCOPY, SSUM2, SSCALE, STRIAD, SSUM1 } Loop;

static const struct {
  const char *name;
  float (*sweep)(float *z, const float *y, const float *x, float q, long n);
  int instructions_per_element; // As compiled; it sets the number of sweeps.
} LOOPS[] = {
    [SAXPY] = {"saxpy", saxpy, 8},    [SDOT] = {"sdot", sdot, 7},    [SFILL] = {"sfill", sfill, 3},
    [SCOPY] = {"scopy", scopy, 5},    [SSUM2] = {"ssum2", ssum2, 4}, [SSCALE] = {"sscale", sscale, 6},
    [STRIAD] = {"striad", striad, 9}, [SSUM1] = {"ssum1", ssum1, 8},
};

typedef struct {
  float *values;
  long model[PATTERN];
} Array;

static Array x, y, z;
static int elements, q;

PHASE static void create_array(Array *array) {
  typedef struct {
    _Alignas(8) float values[PATTERN];
  } Repeat;
  Repeat repeat, *repeats = NEW(Repeat, elements / PATTERN);
  for (int i = 0; i < PATTERN; i++) repeat.values[i] = array->model[i] = random_between(1, LARGEST_INPUT);
  for (int i = 0, count = elements / PATTERN; i < count; i++) repeats[i] = repeat;
  array->values = (float *)repeats;
}

// Applies all the sweeps to the model at once, and returns what each sweep should return.
static long predict(Loop loop, int sweeps) {
  long sum = 0;
  for (int i = 0; i < PATTERN; i++) {
    switch (loop) {
    case SAXPY: z.model[i] += sweeps * q * x.model[i]; break;
    case SDOT: sum += z.model[i] * x.model[i]; break;
    case SFILL: z.model[i] = q; break;
    case SCOPY: z.model[i] = x.model[i]; break;
    case SSUM2: sum += x.model[i]; break;
    case SSCALE: z.model[i] = q * x.model[i]; break;
    case STRIAD: z.model[i] = y.model[i] + q * x.model[i]; break;
    case SSUM1: z.model[i] = y.model[i] + x.model[i]; break;
    }
  }
  return sum * (elements / PATTERN);
}

PHASE static void run_loop(Loop loop, long instructions) {
  long per_sweep = (long)elements * LOOPS[loop].instructions_per_element;
  int sweeps = (instructions + per_sweep / 2) / per_sweep;
  long expected = predict(loop, sweeps);
  // A sum passes 2^24, and so rounds, only in sdot after another loop has made z large.
  double tolerance = expected <= 1 << 24 ? 0 : 0x1p-24 * elements * expected;
  for (int sweep = 0; sweep < sweeps; sweep++) {
    double sum = LOOPS[loop].sweep(z.values, y.values, x.values, q, elements);
    check(magnitude(sum - expected) <= tolerance, "a sum differs from the integer model");
    checksum_add_real(sum);
  }
  // Looking at every element would add a third loop to the run.
  for (int k = elements - 1; k >= 0; k -= CHECK_STRIDE)
    check(z.values[k] == z.model[k % PATTERN], "an element differs from the integer model");
  for (int k = 0; k < PATTERN; k++) checksum_add_real(z.values[k]);
  print("%s: %d sweeps over %d elements\n", LOOPS[loop].name, sweeps, elements);
}

static Loop find_loop(const char *name) {
  for (Loop loop = SAXPY; loop <= SSUM1; loop++)
    if (strcmp(name, LOOPS[loop].name) == 0) return loop;
  exit_with_usage(COMMAND);
}

// Cuts "first+second" in two and returns the second name, or NULL if there is only one.
static char *split_pair(char *names) {
  while (*names && *names != '+') names++;
  if (!*names) return NULL;
  *names = '\0';
  return names + 1;
}

int main(int argc, char **argv) {
  Scale scale = read_arguments(COMMAND, argc - 2, argv + 2);
  char *second_name = split_pair(argv[1]);
  Loop loops[] = {find_loop(argv[1]), find_loop(second_name ? second_name : argv[1])};
  int loop_count = second_name ? 2 : 1;

  elements = SIZES[scale].elements;
  q = random_between(2, 1000);
  create_array(&x);
  create_array(&y);
  create_array(&z);
  for (int i = 0; i < loop_count; i++) run_loop(loops[i], SIZES[scale].instructions / loop_count);
  return 0;
}
