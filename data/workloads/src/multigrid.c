// multigrid: solves Poisson's equation on a square with V-cycles of red-black Gauss-Seidel smoothing.
//
// Phases: nested periods. Each problem takes several V-cycles, and each cycle goes down from a grid that overflows
// the caches to one of a single point, and back up.
// Check: each right-hand side is made from a known solution, which the solver must recover.
#include "runtime.h"

enum { SMOOTHING_SWEEPS = 2, MOST_CYCLES = 20 };

#define RESIDUAL_REDUCTION 1e-9

static const struct {
  int intervals, problems;
} SIZES[] = {[TINY] = {32, 5}, [SMALL] = {256, 3}, [REF] = {512, 9}};

// Grids have side * side points, of which the outermost stay zero. Right-hand sides carry the squared spacing.
typedef struct Level {
  long side;
  double *solution, *right_side, *residual;
  struct Level *coarser;
} Level;

static Level *create_levels(int intervals) {
  if (intervals < 2) return NULL;
  Level *level = NEW(Level, 1);
  long side = level->side = intervals + 1;
  level->solution = NEW(double, side *side);
  level->right_side = NEW(double, side *side);
  level->residual = NEW(double, side *side);
  level->coarser = create_levels(intervals / 2);
  return level;
}

static inline double sum_of_neighbours(const double *point, long side) {
  return (point[-1] + point[1]) + (point[-side] + point[side]);
}

static inline double sum_of_corners(const double *point, long side) {
  return (point[-side - 1] + point[-side + 1]) + (point[side - 1] + point[side + 1]);
}

PHASE static void smooth(Level *level) {
  long side = level->side;
  for (int half_sweep = 0; half_sweep < 2 * SMOOTHING_SWEEPS; half_sweep++)
    for (long y = 1; y < side - 1; y++) {
      double *row = level->solution + y * side, *right_side = level->right_side + y * side;
      for (long x = 1 + (y + half_sweep) % 2; x < side - 1; x += 2)
        row[x] = 0.25 * (right_side[x] + sum_of_neighbours(row + x, side));
    }
}

// Returns the residual's norm.
PHASE static double compute_residual(Level *level) {
  long side = level->side;
  double squares = 0;
  for (long y = 1; y < side - 1; y++)
    for (long i = y * side + 1; i < (y + 1) * side - 1; i++) {
      double residual = level->right_side[i] - 4 * level->solution[i] + sum_of_neighbours(level->solution + i, side);
      level->residual[i] = residual;
      squares += residual * residual;
    }
  return square_root(squares);
}

// Full weighting, times four for the doubled spacing.
PHASE static void restrict_residual(const Level *fine, Level *coarse) {
  for (long y = 1; y < coarse->side - 1; y++)
    for (long x = 1; x < coarse->side - 1; x++) {
      const double *centre = fine->residual + 2 * (y * fine->side + x);
      coarse->right_side[y * coarse->side + x] =
          *centre + 0.5 * sum_of_neighbours(centre, fine->side) + 0.25 * sum_of_corners(centre, fine->side);
      coarse->solution[y * coarse->side + x] = 0;
    }
}

PHASE static void interpolate_correction(const Level *coarse, Level *fine) {
  for (long y = 0; y < coarse->side - 1; y++)
    for (long x = 0; x < coarse->side - 1; x++) {
      const double *from = coarse->solution + y * coarse->side + x;
      double here = from[0], right = from[1], below = from[coarse->side], across = from[coarse->side + 1];
      double *to = fine->solution + 2 * (y * fine->side + x);
      to[0] += here;
      to[1] += 0.5 * (here + right);
      to[fine->side] += 0.5 * (here + below);
      to[fine->side + 1] += 0.25 * (here + right + below + across);
    }
}

// Returns the norm of the residual as it was on the way down.
PHASE static double v_cycle(Level *level) {
  smooth(level);
  if (!level->coarser) return 0;
  double residual = compute_residual(level);
  restrict_residual(level, level->coarser);
  v_cycle(level->coarser);
  interpolate_correction(level->coarser, level);
  smooth(level);
  return residual;
}

// The answer is noise on top of a dome, so that every level has something to do.
PHASE static void pose_problem(Level *level, double *answer) {
  long side = level->side;
  double height = random_real(50, 100) / (side * side * side * side);
  for (long y = 1; y < side - 1; y++)
    for (long x = 1; x < side - 1; x++)
      answer[y * side + x] = height * (x * (side - 1 - x) * y * (side - 1 - y)) + random_real(-1, 1);
  for (long y = 1; y < side - 1; y++)
    for (long i = y * side + 1; i < (y + 1) * side - 1; i++) {
      level->right_side[i] = 4 * answer[i] - answer[i - 1] - answer[i + 1] - answer[i - side] - answer[i + side];
      level->solution[i] = 0;
    }
}

PHASE static double mean_error(const Level *level, const double *answer) {
  long points = level->side * level->side;
  double total = 0;
  for (long i = 0; i < points; i++) total += magnitude(level->solution[i] - answer[i]);
  return total / points;
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("multigrid", argc - 1, argv + 1);
  Level *finest = create_levels(SIZES[scale].intervals);
  double *answer = NEW(double, finest->side * finest->side);
  for (int problem = 1; problem <= SIZES[scale].problems; problem++) {
    pose_problem(finest, answer);
    double goal = RESIDUAL_REDUCTION * compute_residual(finest);
    int cycles = 1;
    while (v_cycle(finest) > goal) check(++cycles <= MOST_CYCLES, "the cycles do not converge");
    double error = mean_error(finest, answer);
    check(error < 1e-6, "the solution differs from the known one");
    checksum_add_real(error);
    print("problem %d: %d cycles, mean error %e\n", problem, cycles, error);
  }
  return 0;
}
