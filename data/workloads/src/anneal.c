// anneal: places the cells of a circuit on a grid by simulated annealing, to shorten its wires.
//
// Phases: one iteration for each temperature. The code stays the same while its behaviour drifts: hot moves go far
// and are mostly kept, cold ones stay near and are mostly undone.
// Check: the placement is legal, the running cost equals one computed afresh, and the wires got much shorter.
#include "runtime.h"

enum { MOST_PINS = 6, MOST_NETS_PER_CELL = 10, NEIGHBOURHOOD = 2, TARGET_ACCEPTANCE_PERCENT = 35 };

static const struct {
  int side, temperatures, moves_per_cell;
} SIZES[] = {[TINY] = {10, 20, 5}, [SMALL] = {32, 48, 8}, [REF] = {80, 64, 11}};

typedef struct Net Net;

typedef struct {
  int x, y, net_count;
  Net *nets[MOST_NETS_PER_CELL];
} Cell;

struct Net {
  int pin_count, length, trial_length;
  int last_trial; // Keeps a net that joins both swapped cells from counting twice.
  Cell *pins[MOST_PINS];
};

static int side, cell_count, net_count;
static Cell *cells, **occupant;
static Net *nets;

static int random_near(int coordinate, int reach) {
  return random_between(max(0, coordinate - reach), min(side - 1, coordinate + reach));
}

static void connect(Net *net, Cell *cell) {
  if (cell->net_count == MOST_NETS_PER_CELL) return;
  cell->nets[cell->net_count++] = net;
  net->pins[net->pin_count++] = cell;
}

// Nets join cells that are close in a hidden layout, so a good placement exists.
PHASE static void build_circuit(void) {
  net_count = cell_count = side * side;
  cells = NEW(Cell, cell_count);
  nets = NEW(Net, net_count);
  for (int i = 0; i < net_count; i++) connect(&nets[i], &cells[i]);
  for (int i = 0; i < net_count; i++)
    for (int sinks = 1 + random_skewed(MOST_PINS - 1); sinks > 0; sinks--) {
      int x = random_near(i % side, NEIGHBOURHOOD), y = random_near(i / side, NEIGHBOURHOOD);
      connect(&nets[i], &cells[y * side + x]);
    }
}

static void swap_places(Cell *a, Cell *b) {
  SWAP(occupant[a->y * side + a->x], occupant[b->y * side + b->x]);
  SWAP(a->x, b->x);
  SWAP(a->y, b->y);
}

static int half_perimeter(const Net *net) {
  int left = net->pins[0]->x, right = left, top = net->pins[0]->y, bottom = top;
  for (int pin = 1; pin < net->pin_count; pin++) {
    const Cell *cell = net->pins[pin];
    left = min(left, cell->x);
    right = max(right, cell->x);
    top = min(top, cell->y);
    bottom = max(bottom, cell->y);
  }
  return right - left + bottom - top;
}

PHASE static int place_at_random(void) {
  occupant = NEW(Cell *, cell_count);
  for (int i = 0; i < cell_count; i++) {
    occupant[i] = &cells[i];
    cells[i].x = i % side;
    cells[i].y = i / side;
    swap_places(&cells[i], &cells[random_below(i + 1)]);
  }
  int cost = 0;
  for (int i = 0; i < net_count; i++) cost += nets[i].length = half_perimeter(&nets[i]);
  return cost;
}

static int try_lengths(const Cell *cell, int trial) {
  int change = 0;
  for (int i = 0; i < cell->net_count; i++) {
    Net *net = cell->nets[i];
    if (net->last_trial == trial) continue;
    net->last_trial = trial;
    net->trial_length = half_perimeter(net);
    change += net->trial_length - net->length;
  }
  return change;
}

static void keep_lengths(const Cell *cell) {
  for (int i = 0; i < cell->net_count; i++) cell->nets[i]->length = cell->nets[i]->trial_length;
}

static bool is_accepted(int change, double temperature) {
  if (change <= 0) return true;
  return change < 12 * temperature && random_real(0, 1) < exponential(-change / temperature);
}

// Returns how many of the moves were kept.
PHASE static int anneal_at(double temperature, int reach, int moves, int *cost) {
  static int trial;
  int kept = 0;
  for (int move = 0; move < moves; move++) {
    Cell *a = &cells[random_below(cell_count)];
    int x = random_near(a->x, reach), y = random_near(a->y, reach);
    Cell *b = occupant[y * side + x];
    if (a == b) continue;
    swap_places(a, b);
    trial++;
    int change = try_lengths(a, trial) + try_lengths(b, trial);
    if (is_accepted(change, temperature)) {
      keep_lengths(a);
      keep_lengths(b);
      *cost += change;
      kept++;
    } else {
      swap_places(a, b);
    }
  }
  return kept;
}

// A box's width is the largest distance between two of its points; that gives a second way to the cost.
PHASE static void check_placement(int cost) {
  for (int i = 0; i < cell_count; i++)
    check(occupant[cells[i].y * side + cells[i].x] == &cells[i], "two cells share a place");
  for (const Net *net = nets; net < nets + net_count; net++) {
    int width = 0, height = 0;
    for (int a = 0; a < net->pin_count; a++)
      for (int b = 0; b < net->pin_count; b++) {
        width = max(width, net->pins[a]->x - net->pins[b]->x);
        height = max(height, net->pins[a]->y - net->pins[b]->y);
      }
    cost -= width + height;
  }
  check(cost == 0, "the running cost differs from the true one");
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("anneal", argc - 1, argv + 1);
  side = SIZES[scale].side;
  build_circuit();
  int first_cost = place_at_random(), cost = first_cost, reach = side;
  int steps = SIZES[scale].temperatures, moves = SIZES[scale].moves_per_cell * cell_count;

  double temperature = side, cooling = exponential(-5.5 / steps);
  for (int step = 0; step < steps; step++, temperature *= cooling) {
    int kept_percent = 100 * anneal_at(temperature, reach, moves, &cost) / moves;
    reach = clamp(reach * (100 - TARGET_ACCEPTANCE_PERCENT + kept_percent) / 100, NEIGHBOURHOOD, side);
    checksum_add(cost);
  }
  check_placement(cost);
  check(4 * cost < 3 * first_cost, "annealing barely shortened the wires");
  print("%d cells: wire length %d, down from %d\n", cell_count, cost, first_cost);
  return 0;
}
