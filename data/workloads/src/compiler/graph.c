// Building and keeping up the graph: order, dominators, dead code and a verifier.
#include "graph.h"

enum { CONSTANT_BUCKETS = 32 };

Block *blocks[MOST_BLOCKS];
int block_count;

static Value value_pool[MOST_VALUES], *constants[CONSTANT_BUCKETS];
static Block block_pool[MOST_BLOCKS];
static int values_made, blocks_made;

Block *start_graph(void) {
  values_made = blocks_made = 0;
  memset(constants, 0, sizeof constants);
  return new_block();
}

Block *new_block(void) {
  check(blocks_made < MOST_BLOCKS, "a function has too many blocks");
  block_pool[blocks_made] = (Block){0};
  return &block_pool[blocks_made++];
}

Value *new_value(Kind kind, Value *first, Value *second) {
  check(values_made < MOST_VALUES, "a function has too many values");
  value_pool[values_made] = (Value){.kind = kind, .operands = {first, second}};
  return &value_pool[values_made++];
}

Value *constant(Number number) {
  Value **link = &constants[(uint64_t)number % CONSTANT_BUCKETS];
  while (*link && (*link)->number != number) link = &(*link)->next_in_bucket;
  if (!*link) {
    *link = new_value(CONSTANT, NULL, NULL);
    (*link)->number = number;
    (*link)->known = (KnownBits){~number, number};
  }
  return *link;
}

void add_edge(Block *from, Block *to) {
  from->successors[from->successors[0] != NULL] = to;
  to->predecessors[to->predecessors[0] != NULL] = from;
}

static void remove_from_pair(Block *pair[2], const Block *block) {
  if (pair[0] == block) pair[0] = pair[1];
  pair[1] = NULL;
}

void remove_edge(Block *from, Block *to) {
  for (Value *phi = to->first; phi && phi->kind == PHI; phi = phi->next) {
    if (to->predecessors[0] == from) phi->operands[0] = phi->operands[1];
    phi->operands[1] = NULL;
  }
  remove_from_pair(from->successors, to);
  remove_from_pair(to->predecessors, from);
}

static void visit_in_postorder(Block *block) {
  if (!block || block->mark) return;
  block->mark = blocks;
  visit_in_postorder(block->successors[1]);
  visit_in_postorder(block->successors[0]);
  blocks[block_count++] = block;
}

// Also cuts off unreachable blocks and finds dominators. The graph is reducible, so one pass is enough for those.
PHASE void order_blocks(void) {
  block_count = 0;
  for (int i = 0; i < blocks_made; i++) block_pool[i].mark = NULL;
  visit_in_postorder(&block_pool[0]);
  for (Block *block = block_pool; block < block_pool + blocks_made; block++)
    while (!block->mark && block->successors[0]) remove_edge(block, block->successors[0]);
  for (int i = 0; i < block_count / 2; i++) SWAP(blocks[i], blocks[block_count - 1 - i]);
  for (int i = 0; i < block_count; i++) blocks[i]->order = i;
  FOR_EACH_BLOCK(block) {
    block->dominator = block->predecessors[0];
    if (block->predecessors[1] && !is_loop_header(block))
      while (!dominates(block->dominator, block->predecessors[1])) block->dominator = block->dominator->dominator;
  }
}

static void absorb_successor(Block *block) {
  Block *successor = block->successors[0];
  detach(block->last);
  FOR_EACH_VALUE(value, successor) {
    if (value->kind == PHI) value->replacement = value->operands[0];
    else insert(value, block, NULL);
  }
  for (int i = 0; i < 2; i++) {
    Block *target = block->successors[i] = successor->successors[i];
    successor->successors[i] = NULL;
    if (target) target->predecessors[target->predecessors[1] == successor] = block;
  }
}

// Turns decided branches into jumps, and joins blocks that always run one after the other.
PHASE void tidy_graph(void) {
  FOR_EACH_BLOCK(block) {
    Value *branch = block->last;
    update_operands(branch);
    if (branch->kind != BRANCH || !is_constant(branch->operands[0])) continue;
    remove_edge(block, block->successors[branch->operands[0]->number != 0]);
    branch->kind = JUMP;
    branch->operands[0] = NULL;
  }
  order_blocks();
  FOR_EACH_BLOCK(block)
    while (block->successors[0] && !block->successors[1] && !block->successors[0]->predecessors[1])
      absorb_successor(block);
  order_blocks();
}

static void count_use(Value *value) {
  if (value->use_count++ > 0) return;
  update_operands(value);
  FOR_EACH_OPERAND(i, value) count_use(value->operands[i]);
}

// Keeps what has an effect and what that needs. Leaves every operand and use count up to date.
PHASE void remove_dead_values(void) {
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block) value->use_count = 0;
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block)
      if (value->kind == STORE || value->kind == CALL || value == block->last) count_use(value);
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block)
      if (value->use_count == 0) detach(value);
}

PHASE void verify_graph(void) {
  FOR_EACH_BLOCK(block) {
    Kind exit = block->successors[1] ? BRANCH : block->successors[0] ? JUMP : RETURN;
    check(block->last->kind == exit, "a block's last value does not match its edges");
    for (int i = 0; i < 2 && block->successors[i]; i++) {
      Block *const *sources = block->successors[i]->predecessors;
      check(sources[0] == block || sources[1] == block, "an edge is known at one end only");
      check(exit != BRANCH || !sources[1], "a branch leads straight to a join");
    }
    FOR_EACH_VALUE(value, block)
      FOR_EACH_OPERAND(i, value) {
        const Block *user = value->kind == PHI ? block->predecessors[i] : block;
        check(is_constant(value->operands[i]) || dominates(value->operands[i]->block, user),
              "a definition does not dominate its use");
      }
  }
}
