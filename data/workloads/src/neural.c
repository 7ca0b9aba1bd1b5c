// neural: trains a two-layer network in single precision to recognise noisy glyphs.
//
// Nearly all the time goes to one register-blocked matrix product on data that stays in the caches, so this is the
// predictable, parallel end of the suite.
// Phases: epochs of minibatches (forward, backward, update), each followed by a pass over held-out examples.
// Check: back-propagation agrees with a finite difference of the loss, and the held-out accuracy ends high.
#include "runtime.h"

enum { PIXELS = 48, HIDDEN = 32, CLASSES = 8, BATCH = 16, BLOCK = 4 };

#define LEARNING_RATE (0.25f / BATCH)
#define NOISE 1.5

static const struct {
  int training_batches, test_batches, epochs;
} SIZES[] = {[TINY] = {10, 2, 2}, [SMALL] = {48, 16, 20}, [REF] = {192, 64, 60}};

typedef struct {
  float pixels[BATCH][PIXELS];
  int label[BATCH];
} Batch;

// The glyphs have mean zero, so the layers do without biases.
static float input_weights[PIXELS][HIDDEN], output_weights[HIDDEN][CLASSES];
static float hidden[BATCH][HIDDEN], hidden_error[BATCH][HIDDEN];
static float output[BATCH][CLASSES], output_error[BATCH][CLASSES];

typedef struct {
  float *values;
  long rows, columns, row_step, column_step;
} Matrix;

#define MATRIX(array) ((Matrix){(float *)(array), LENGTH(array), LENGTH((array)[0]), LENGTH((array)[0]), 1})

static Matrix transposed(Matrix m) { return (Matrix){m.values, m.columns, m.rows, m.column_step, m.row_step}; }
static inline float *element(Matrix m, long row, long column) {
  return m.values + row * m.row_step + column * m.column_step;
}

// result += factor * left * right, a square block at a time so that the sums stay in registers.
PHASE static void add_product(Matrix result, float factor, Matrix left, Matrix right) {
  for (long row = 0; row < result.rows; row += BLOCK)
    for (long column = 0; column < result.columns; column += BLOCK) {
      float sums[BLOCK * BLOCK];
#pragma GCC unroll 16
      for (int i = 0; i < BLOCK * BLOCK; i++) sums[i] = 0;
      for (long k = 0; k < left.columns; k++)
#pragma GCC unroll 16
        for (int i = 0; i < BLOCK * BLOCK; i++)
          sums[i] += *element(left, row + i / BLOCK, k) * *element(right, k, column + i % BLOCK);
#pragma GCC unroll 16
      for (int i = 0; i < BLOCK * BLOCK; i++) *element(result, row + i / BLOCK, column + i % BLOCK) += factor * sums[i];
    }
}

// Returns the loss, half the squared error, and leaves its derivative in output_error.
PHASE static double forward(const Batch *batch) {
  memset(hidden, 0, sizeof hidden);
  add_product(MATRIX(hidden), 1, MATRIX(batch->pixels), MATRIX(input_weights));
  for (int example = 0; example < BATCH; example++)
    for (int unit = 0; unit < HIDDEN; unit++) hidden[example][unit] /= 1 + __builtin_fabsf(hidden[example][unit]);
  memset(output, 0, sizeof output);
  add_product(MATRIX(output), 1, MATRIX(hidden), MATRIX(output_weights));

  double loss = 0;
  for (int example = 0; example < BATCH; example++)
    for (int category = 0; category < CLASSES; category++) {
      float error = output_error[example][category] = output[example][category] - (category == batch->label[example]);
      loss += error * error;
    }
  return loss / 2;
}

// Adds factor times the gradient of the last forward pass's loss to the two matrices.
PHASE static void backward(const Batch *batch, float factor, Matrix input_target, Matrix output_target) {
  memset(hidden_error, 0, sizeof hidden_error);
  add_product(MATRIX(hidden_error), 1, MATRIX(output_error), transposed(MATRIX(output_weights)));
  for (int example = 0; example < BATCH; example++)
    for (int unit = 0; unit < HIDDEN; unit++) {
      float headroom = 1 - __builtin_fabsf(hidden[example][unit]); // Its square is the slope of x / (1 + |x|).
      hidden_error[example][unit] *= headroom * headroom;
    }
  add_product(output_target, factor, transposed(MATRIX(hidden)), MATRIX(output_error));
  add_product(input_target, factor, transposed(MATRIX(batch->pixels)), MATRIX(hidden_error));
}

PHASE static void train(const Batch *batches, int count) {
  for (const Batch *batch = batches; batch < batches + count; batch++) {
    checksum_add_real(forward(batch));
    backward(batch, -LEARNING_RATE, MATRIX(input_weights), MATRIX(output_weights));
  }
}

PHASE static int percent_recognised(const Batch *batches, int count) {
  int recognised = 0;
  for (const Batch *batch = batches; batch < batches + count; batch++) {
    forward(batch);
    for (int example = 0; example < BATCH; example++) {
      int best = 0;
      for (int category = 1; category < CLASSES; category++)
        if (output[example][category] > output[example][best]) best = category;
      recognised += best == batch->label[example];
    }
  }
  return 100 * recognised / (count * BATCH);
}

static void check_slope(const Batch *batch, float *weight, float slope) {
  const float NUDGE = 0.002f, original = *weight;
  *weight = original + NUDGE;
  double rise = forward(batch);
  *weight = original - NUDGE;
  rise -= forward(batch);
  *weight = original;
  check(magnitude(rise / (2 * NUDGE) - slope) < 0.005, "a gradient differs from the finite difference");
}

PHASE static void check_gradients(const Batch *batch) {
  static float input_gradient[PIXELS][HIDDEN], output_gradient[HIDDEN][CLASSES];
  forward(batch);
  backward(batch, 1, MATRIX(input_gradient), MATRIX(output_gradient));
  int pixel = random_below(PIXELS), unit = random_below(HIDDEN), category = random_below(CLASSES);
  check_slope(batch, &input_weights[pixel][unit], input_gradient[pixel][unit]);
  check_slope(batch, &output_weights[unit][category], output_gradient[unit][category]);
}

PHASE static Batch *generate_examples(int count) {
  float glyphs[CLASSES][PIXELS];
  for (int category = 0; category < CLASSES; category++)
    for (int pixel = 0; pixel < PIXELS; pixel++) glyphs[category][pixel] = random_percent(50) ? 1 : -1;
  Batch *batches = NEW(Batch, count);
  for (Batch *batch = batches; batch < batches + count; batch++)
    for (int example = 0; example < BATCH; example++) {
      const float *glyph = glyphs[batch->label[example] = random_below(CLASSES)];
      for (int pixel = 0; pixel < PIXELS; pixel++)
        batch->pixels[example][pixel] = glyph[pixel] + random_real(-NOISE, NOISE);
    }
  return batches;
}

static void randomise(Matrix weights) {
  for (long i = 0; i < weights.rows * weights.columns; i++) weights.values[i] = random_real(-0.15, 0.15);
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("neural", argc - 1, argv + 1);
  int training_count = SIZES[scale].training_batches, test_count = SIZES[scale].test_batches, accuracy = 0;
  const Batch *training = generate_examples(training_count + test_count), *test = training + training_count;
  randomise(MATRIX(input_weights));
  randomise(MATRIX(output_weights));
  check_gradients(training);
  for (int epoch = 0; epoch < SIZES[scale].epochs; epoch++) {
    train(training, training_count);
    accuracy = percent_recognised(test, test_count);
  }
  check(accuracy >= 70, "the network did not learn");
  print("%d epochs: %d%% of the held-out glyphs recognised\n", SIZES[scale].epochs, accuracy);
  return 0;
}
