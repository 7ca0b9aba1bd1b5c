// fft: filters a sequence of complex images by two-dimensional fast Fourier transforms.
//
// Phases: for each image, transform the rows, transpose, transform the columns, multiply by the filter's spectrum,
// and go back the same way. Butterflies work inside the cache; transposes stride across it. Strictly periodic.
// Check: Parseval's identity for each spectrum, and a direct convolution at random pixels.
#include "runtime.h"

enum { FILTER_SIDE = 5, CHECKED_PIXELS = 32 };

static const struct {
  int side, images;
} SIZES[] = {[TINY] = {32, 13}, [SMALL] = {128, 28}, [REF] = {512, 17}};

typedef struct {
  double re, im;
} Complex;

static inline Complex plus(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static inline Complex minus(Complex a, Complex b) { return (Complex){a.re - b.re, a.im - b.im}; }
static inline Complex times(Complex a, Complex b) {
  return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
static inline double squared_norm(Complex a) { return a.re * a.re + a.im * a.im; }

static long side;
static Complex *forward_roots, *backward_roots;
static int *bit_reversed;

static void prepare_tables(void) {
  forward_roots = NEW(Complex, side / 2);
  backward_roots = NEW(Complex, side / 2);
  bit_reversed = NEW(int, side);
  for (int k = 0; k < side / 2; k++) {
    double angle = 2 * PI * k / side;
    backward_roots[k] = (Complex){cosine(angle), sine(angle)};
    forward_roots[k] = (Complex){backward_roots[k].re, -backward_roots[k].im};
  }
  for (int i = 1; i < side; i++) bit_reversed[i] = bit_reversed[i / 2] / 2 + i % 2 * (side / 2);
}

// Radix 2, decimation in time.
PHASE static void transform_row(Complex *row, const Complex *roots) {
  for (long i = 0; i < side; i++)
    if (i < bit_reversed[i]) SWAP(row[i], row[bit_reversed[i]]);
  for (long half = 1, root_step = side / 2; half < side; half *= 2, root_step /= 2)
    for (Complex *group = row; group < row + side; group += 2 * half)
      for (long k = 0; k < half; k++) {
        Complex even = group[k], odd = times(group[k + half], roots[k * root_step]);
        group[k] = plus(even, odd);
        group[k + half] = minus(even, odd);
      }
}

PHASE static void transpose(Complex *image) {
  for (long y = 0; y < side; y++)
    for (long x = 0; x < y; x++) SWAP(image[y * side + x], image[x * side + y]);
}

// Leaves the result transposed, which the transform back undoes.
PHASE static void transform_image(Complex *image, const Complex *roots) {
  for (long y = 0; y < side; y++) transform_row(image + y * side, roots);
  transpose(image);
  for (long x = 0; x < side; x++) transform_row(image + x * side, roots);
}

// Returns the energy.
PHASE static double generate_image(Complex *image, Complex *copy) {
  double energy = 0;
  for (long i = 0; i < side * side; i++) {
    image[i].re = random_real(-1, 1);
    image[i].im = random_real(-1, 1);
    copy[i] = image[i];
    energy += squared_norm(image[i]);
  }
  return energy;
}

// Returns the energy that the spectrum had before.
PHASE static double apply_filter(Complex *spectrum, const Complex *response) {
  double energy = 0;
  for (long i = 0; i < side * side; i++) {
    energy += squared_norm(spectrum[i]);
    spectrum[i] = times(spectrum[i], response[i]);
  }
  return energy / (side * side);
}

static Complex filter[FILTER_SIDE][FILTER_SIDE];

// The response includes the scaling that the transform back leaves out.
static Complex *design_filter(void) {
  Complex *response = NEW(Complex, side * side);
  for (int y = 0; y < FILTER_SIDE; y++)
    for (int x = 0; x < FILTER_SIDE; x++) {
      filter[y][x].re = random_real(-1, 1);
      response[y * side + x].re = filter[y][x].re / (side * side);
    }
  transform_image(response, forward_roots);
  return response;
}

PHASE static void check_pixel(const Complex *original, const Complex *filtered, long pixel) {
  Complex expected = {0, 0};
  for (int dy = 0; dy < FILTER_SIDE; dy++)
    for (int dx = 0; dx < FILTER_SIDE; dx++) {
      long y = (pixel / side - dy) & (side - 1), x = (pixel - dx) & (side - 1);
      expected = plus(expected, times(filter[dy][dx], original[y * side + x]));
    }
  check(squared_norm(minus(expected, filtered[pixel])) < 1e-20, "a pixel differs from the direct convolution");
  checksum_add_real(filtered[pixel].re);
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("fft", argc - 1, argv + 1);
  side = SIZES[scale].side;
  prepare_tables();
  const Complex *response = design_filter();
  Complex *image = NEW(Complex, side * side), *original = NEW(Complex, side * side);

  for (int frame = 0; frame < SIZES[scale].images; frame++) {
    double energy = generate_image(image, original);
    transform_image(image, forward_roots);
    check(magnitude(apply_filter(image, response) / energy - 1) < 1e-10, "the transform changed the energy");
    transform_image(image, backward_roots);
    for (int i = 0; i < CHECKED_PIXELS; i++) check_pixel(original, image, random_below(side * side));
  }
  print("%d images of %ld by %ld filtered\n", SIZES[scale].images, side, side);
  return 0;
}
