// stencil: diffuses heat through a cube with cold walls, by explicit steps of a seven-point stencil.
//
// Phases: a regular period of several steps and one energy measurement, streaming through two grids.
// Check: the start is a sum of sine waves, each of which the scheme damps by a known factor, so the last grid is known
// in closed form. The energy must also fall at every measurement.
#include "runtime.h"

enum { WAVES = 2, AXES = 3, STEPS_PER_MEASUREMENT = 6 };

#define DIFFUSION 0.125 // Stable up to one sixth.

static const struct {
  int side, measurements;
} SIZES[] = {[TINY] = {18, 8}, [SMALL] = {44, 17}, [REF] = {84, 27}};

static struct {
  double amplitude, damping;
  double *profile[AXES];
} waves[WAVES];

static long side; // Includes the walls.

static void choose_waves(void) {
  for (int w = 0; w < WAVES; w++) {
    waves[w].amplitude = random_real(1, 2);
    waves[w].damping = 1;
    for (int axis = 0; axis < AXES; axis++) {
      double frequency = PI * random_between(1, 4) / (side - 1);
      waves[w].damping -= DIFFUSION * (2 - 2 * cosine(frequency));
      waves[w].profile[axis] = NEW(double, side);
      for (int i = 1; i < side - 1; i++) waves[w].profile[axis][i] = sine(frequency * i);
    }
  }
}

PHASE static void sum_waves(double grid[side][side][side]) {
  for (int w = 0; w < WAVES; w++)
    for (long z = 0; z < side; z++)
      for (long y = 0; y < side; y++) {
        double height = waves[w].amplitude * waves[w].profile[2][z] * waves[w].profile[1][y];
        for (long x = 0; x < side; x++) grid[z][y][x] += height * waves[w].profile[0][x];
      }
}

PHASE static void diffuse(double now[restrict side][side][side], double next[restrict side][side][side]) {
  for (long z = 1; z < side - 1; z++)
    for (long y = 1; y < side - 1; y++)
      for (long x = 1; x < side - 1; x++) {
        double neighbours = (now[z][y][x - 1] + now[z][y][x + 1]) + (now[z][y - 1][x] + now[z][y + 1][x]) +
                            (now[z - 1][y][x] + now[z + 1][y][x]);
        next[z][y][x] = (1 - 6 * DIFFUSION) * now[z][y][x] + DIFFUSION * neighbours;
      }
}

PHASE static double energy_of(const double *grid, long points) {
  double energy = 0;
  for (long i = 0; i < points; i++) energy += grid[i] * grid[i];
  return energy;
}

PHASE static double distance_between(const double *a, const double *b, long points) {
  double squares = 0;
  for (long i = 0; i < points; i++) squares += (a[i] - b[i]) * (a[i] - b[i]);
  return square_root(squares);
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("stencil", argc - 1, argv + 1);
  side = SIZES[scale].side;
  long points = side * side * side;
  void *now = NEW(double, points), *next = NEW(double, points), *exact = NEW(double, points);
  choose_waves();
  sum_waves(now);

  double energy = energy_of(now, points);
  for (int measurement = 0; measurement < SIZES[scale].measurements; measurement++) {
    for (int step = 0; step < STEPS_PER_MEASUREMENT; step++) {
      diffuse(now, next);
      SWAP(now, next);
      for (int w = 0; w < WAVES; w++) waves[w].amplitude *= waves[w].damping;
    }
    double before = energy;
    energy = energy_of(now, points);
    check(energy < before, "the energy did not fall");
    checksum_add_real(energy);
  }

  sum_waves(exact);
  double error = distance_between(now, exact, points) / square_root(energy);
  check(error < 1e-9, "the grid differs from the closed form");
  print("%ld points: energy %e, relative error %e\n", points, energy, error);
  return 0;
}
