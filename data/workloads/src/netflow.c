// netflow: finds a maximum flow through a large layered network with Dinic's algorithm.
//
// Arcs are linked lists in order of creation, which is random, so nearly every step waits for a load that misses.
// Phases: build the network; then rounds of a breadth-first search and a blocking flow, until no path is left. Early
// rounds push flow along many paths, and late ones search the whole network for a few.
// Check: the flow is feasible and equals the capacity of a cut, which proves it maximal.
#include "runtime.h"

enum { EDGES_PER_NODE = 4, LARGEST_CAPACITY = 1000, TERMINAL_CAPACITY = 1 << 20, UNREACHED = -1 };

static const struct {
  int layers, width;
} SIZES[] = {[TINY] = {12, 150}, [SMALL] = {16, 1800}, [REF] = {20, 8500}};

typedef struct Node Node;
typedef struct Arc Arc;

struct Arc {
  Arc *next; // Leaves the same node.
  Node *head;
  int capacity, spare;
};

struct Node {
  Arc *first_arc;
  Arc *untried_arc; // Where the blocking flow resumes.
  Node *next_in_queue;
  int distance;
  int surplus; // Used by the check only.
};

static Node *nodes, *source, *sink;
static Arc *arcs;
static int node_count, arc_count;

// Arcs are made in pairs: an edge, then its reverse.
static Arc *reverse_of(const Arc *arc) { return &arcs[(arc - arcs) ^ 1]; }

static void add_arc(Node *tail, Node *head, int capacity) {
  arcs[arc_count] = (Arc){tail->first_arc, head, capacity, capacity};
  tail->first_arc = &arcs[arc_count++];
}

static void add_edge(Node *tail, Node *head, int capacity) {
  add_arc(tail, head, capacity);
  add_arc(head, tail, 0);
}

PHASE static void build_network(int layers, int width) {
  int inner_edges = (layers - 1) * width * EDGES_PER_NODE;
  node_count = layers * width + 2;
  nodes = NEW(Node, node_count);
  arcs = NEW(Arc, 2 * (inner_edges + 2 * width));
  source = &nodes[node_count - 2];
  sink = &nodes[node_count - 1];
  for (int i = 0; i < width; i++) {
    add_edge(source, &nodes[i * layers], TERMINAL_CAPACITY);
    add_edge(&nodes[i * layers + layers - 1], sink, TERMINAL_CAPACITY);
  }
  for (int edge = 0; edge < inner_edges; edge++) {
    int layer = random_below(layers - 1);
    Node *tail = &nodes[random_below(width) * layers + layer], *head = &nodes[random_below(width) * layers + layer + 1];
    add_edge(tail, head, random_between(1, LARGEST_CAPACITY));
  }
}

// Labels nodes with their distance from the source over arcs with spare capacity. Returns whether the sink has one.
PHASE static bool label_distances(void) {
  for (Node *node = nodes; node < nodes + node_count; node++) {
    node->distance = UNREACHED;
    node->untried_arc = node->first_arc;
    node->next_in_queue = NULL;
  }
  source->distance = 0;
  for (Node *node = source, *last = source; node && node != sink; node = node->next_in_queue) {
    for (Arc *arc = node->first_arc; arc; arc = arc->next) {
      if (arc->spare == 0 || arc->head->distance != UNREACHED) continue;
      arc->head->distance = node->distance + 1;
      last = last->next_in_queue = arc->head;
    }
  }
  return sink->distance != UNREACHED;
}

// Sends up to `offered` units towards the sink along shortest paths, and returns how many arrived.
PHASE static int push_flow(Node *node, int offered) {
  if (node == sink) return offered;
  int sent = 0, next_distance = node->distance + 1;
  Arc *arc = node->untried_arc;
  for (; arc; arc = arc->next) {
    if (arc->spare == 0 || arc->head->distance != next_distance) continue;
    int arrived = push_flow(arc->head, min(offered - sent, arc->spare));
    if (arrived == 0) continue;
    arc->spare -= arrived;
    reverse_of(arc)->spare += arrived;
    sent += arrived;
    if (sent == offered) break;
  }
  node->untried_arc = arc;
  return sent;
}

// The last search left the source's side of a cut labelled.
PHASE static void check_certificate(int flow) {
  long cut_capacity = 0;
  for (const Arc *edge = arcs; edge < arcs + arc_count; edge += 2) {
    Node *tail = reverse_of(edge)->head, *head = edge->head;
    int carried = edge->capacity - edge->spare;
    check(carried >= 0 && carried <= edge->capacity, "an edge carries more than it can");
    tail->surplus -= carried;
    head->surplus += carried;
    if (tail->distance != UNREACHED && head->distance == UNREACHED) cut_capacity += edge->capacity;
  }
  for (const Node *node = nodes; node < source; node++) check(node->surplus == 0, "flow is not conserved at a node");
  check(sink->surplus == flow, "the sink does not receive the flow");
  check(cut_capacity == flow, "the flow differs from the capacity of the cut");
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("netflow", argc - 1, argv + 1);
  build_network(SIZES[scale].layers, SIZES[scale].width);
  int flow = 0, rounds = 0;
  for (; label_distances(); rounds++) {
    flow += push_flow(source, INT32_MAX);
    checksum_add(flow);
  }
  check_certificate(flow);
  print("%d nodes, %d edges: maximum flow %d after %d rounds\n", node_count, arc_count / 2, flow, rounds);
  return 0;
}
