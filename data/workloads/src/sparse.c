// sparse: finds the voltages in an irregular resistor network by conjugate gradients, preconditioned with symmetric
// Gauss-Seidel.
//
// Phases: assemble the compressed rows, then iterate: a product, two triangular solves and some vector updates. Rows
// differ in length, and a share of their columns lie far from the diagonal.
// Check: Kirchhoff's current law holds at every node, computed from the list of resistors and not from the matrix.
#include "runtime.h"

enum { RESISTORS_PER_NODE = 5, NEARBY = 60, FAR_PERCENT = 20, MOST_ITERATIONS = 500 };

#define LEAK_TO_GROUND 0.002 // Makes the matrix positive definite.
#define RESIDUAL_REDUCTION 1e-11

static const struct {
  int nodes, problems;
} SIZES[] = {[TINY] = {780, 1}, [SMALL] = {13500, 2}, [REF] = {100000, 3}};

typedef struct {
  int low, high; // The nodes at its ends.
  double conductance;
} Resistor;

// One triangle of the matrix, without the diagonal, as compressed rows.
typedef struct {
  int *row_start, *column;
  double *value;
} Triangle;

static int nodes, resistor_count;
static Resistor *resistors;
static Triangle lower, upper;
static double *diagonal;

PHASE static void build_network(void) {
  resistor_count = nodes * RESISTORS_PER_NODE;
  resistors = NEW(Resistor, resistor_count);
  for (int i = 0; i < resistor_count; i++) {
    int a = random_below(nodes), b = (a + random_between(1, random_percent(FAR_PERCENT) ? nodes - 1 : NEARBY)) % nodes;
    resistors[i] = (Resistor){min(a, b), max(a, b), random_real(0.1, 2)};
  }
}

// A counting sort by row. It also adds this triangle's share to the diagonal.
PHASE static Triangle assemble_triangle(bool is_upper) {
  Triangle triangle = {NEW(int, nodes + 1), NEW(int, resistor_count), NEW(double, resistor_count)};
  for (int i = 0; i < resistor_count; i++) triangle.row_start[is_upper ? resistors[i].low : resistors[i].high]++;
  for (int row = 1; row <= nodes; row++) triangle.row_start[row] += triangle.row_start[row - 1];
  for (const Resistor *resistor = resistors; resistor < resistors + resistor_count; resistor++) {
    int row = is_upper ? resistor->low : resistor->high, slot = --triangle.row_start[row];
    triangle.column[slot] = is_upper ? resistor->high : resistor->low;
    triangle.value[slot] = -resistor->conductance;
    diagonal[row] += resistor->conductance;
  }
  return triangle;
}

static inline double row_times(const Triangle *triangle, int row, const double *vector) {
  double sum = 0;
  for (long slot = triangle->row_start[row]; slot < triangle->row_start[row + 1]; slot++)
    sum += triangle->value[slot] * vector[triangle->column[slot]];
  return sum;
}

PHASE static void multiply(const double *vector, double *product) {
  for (int row = 0; row < nodes; row++)
    product[row] = row_times(&lower, row, vector) + diagonal[row] * vector[row] + row_times(&upper, row, vector);
}

PHASE static void precondition(const double *residual, double *result) {
  for (int row = 0; row < nodes; row++) result[row] = (residual[row] - row_times(&lower, row, result)) / diagonal[row];
  for (int row = nodes - 1; row >= 0; row--) result[row] -= row_times(&upper, row, result) / diagonal[row];
}

PHASE static double dot(const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < nodes; i++) sum += a[i] * b[i];
  return sum;
}

PHASE static void add_scaled(double *result, const double *base, double factor, const double *step) {
  for (int i = 0; i < nodes; i++) result[i] = base[i] + factor * step[i];
}

static double *residual, *preconditioned, *direction, *product;

// Returns the number of iterations.
PHASE static int solve(const double *current, double *voltage) {
  memset(voltage, 0, nodes * sizeof(double));
  memcpy(residual, current, nodes * sizeof(double));
  precondition(residual, direction);
  double size = dot(residual, direction), goal = size * RESIDUAL_REDUCTION * RESIDUAL_REDUCTION;
  for (int iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
    multiply(direction, product);
    double step = size / dot(direction, product), previous_size = size;
    add_scaled(voltage, voltage, step, direction);
    add_scaled(residual, residual, -step, product);
    precondition(residual, preconditioned);
    size = dot(residual, preconditioned);
    if (size < goal) return iteration;
    add_scaled(direction, preconditioned, size / previous_size, direction);
  }
  fail("the iteration does not converge");
}

// Takes what flows out of each node from the current fed into it, and returns the norm of what is left.
PHASE static double unbalanced_current(double *current, const double *voltage) {
  for (int node = 0; node < nodes; node++) current[node] -= LEAK_TO_GROUND * voltage[node];
  for (const Resistor *resistor = resistors; resistor < resistors + resistor_count; resistor++) {
    double flow = resistor->conductance * (voltage[resistor->low] - voltage[resistor->high]);
    current[resistor->low] -= flow;
    current[resistor->high] += flow;
  }
  return square_root(dot(current, current));
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("sparse", argc - 1, argv + 1);
  nodes = SIZES[scale].nodes;
  build_network();
  diagonal = NEW(double, nodes);
  for (int row = 0; row < nodes; row++) diagonal[row] = LEAK_TO_GROUND;
  lower = assemble_triangle(false);
  upper = assemble_triangle(true);
  residual = NEW(double, nodes);
  preconditioned = NEW(double, nodes);
  direction = NEW(double, nodes);
  product = NEW(double, nodes);
  double *current = NEW(double, nodes), *voltage = NEW(double, nodes);

  for (int problem = 1; problem <= SIZES[scale].problems; problem++) {
    for (int node = 0; node < nodes; node++) current[node] = random_real(-1, 1);
    int iterations = solve(current, voltage);
    double power = dot(current, voltage), unbalanced = unbalanced_current(current, voltage);
    check(unbalanced < 1e-7, "the currents do not balance");
    checksum_add_real(power);
    print("problem %d: %d iterations, power %e, unbalanced current %e\n", problem, iterations, power, unbalanced);
  }
  return 0;
}
