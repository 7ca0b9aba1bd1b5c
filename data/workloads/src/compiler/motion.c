// The passes that move or drop work: memory forwarding, if-conversion and loop-invariant code motion.
#include "graph.h"

enum { LOOK_BACK = 24, LONGEST_SPECULATION = 3 };

// Memory

typedef enum { SAME, DISTINCT, MAY_OVERLAP } Aliasing;

typedef struct {
  const Value *base;
  Number offset;
} Address;

static Address address_of(const Value *access) {
  const Value *index = access->operands[0];
  if (is_constant(index)) return (Address){NULL, index->number};
  if (index->kind == ADD && is_constant(index->operands[1]))
    return (Address){index->operands[0], index->operands[1]->number};
  return (Address){index, 0};
}

static Aliasing compare_addresses(const Value *first, const Value *second) {
  Address a = address_of(first), b = address_of(second);
  return a.base != b.base ? MAY_OVERLAP : wrap_address(a.offset) == wrap_address(b.offset) ? SAME : DISTINCT;
}

// Looks back, through branches but not joins, for what the address is known to hold.
static Value *known_content(const Value *access) {
  Value *earlier = access->previous;
  const Block *block = access->block;
  for (int step = 0; step < LOOK_BACK; step++, earlier = earlier->previous) {
    if (!earlier) {
      if (!block->predecessors[0] || block->predecessors[1]) break;
      block = block->predecessors[0];
      earlier = block->last;
    }
    if (earlier->kind == CALL) break;
    if (earlier->kind != LOAD && earlier->kind != STORE) continue;
    Aliasing aliasing = compare_addresses(earlier, access);
    if (aliasing == SAME) return earlier->kind == LOAD ? earlier : earlier->operands[1];
    if (aliasing == MAY_OVERLAP && earlier->kind == STORE) break;
  }
  return NULL;
}

static void remove_overwritten_store(const Value *store) {
  for (Value *earlier = store->previous; earlier && earlier->kind != CALL; earlier = earlier->previous) {
    if (earlier->kind == LOAD && compare_addresses(earlier, store) != DISTINCT) return;
    if (earlier->kind == STORE && compare_addresses(earlier, store) == SAME) {
      detach(earlier);
      return;
    }
  }
}

PHASE void forward_memory(void) {
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block) {
      update_operands(value);
      if (value->kind != LOAD && value->kind != STORE) continue;
      Value *content = known_content(value);
      if (value->kind == LOAD) {
        if (content) replace(value, content);
      } else if (content == value->operands[1]) {
        detach(value);
      } else {
        remove_overwritten_store(value);
      }
    }
}

// If-conversion

static bool is_cheap_to_speculate(const Block *arm) {
  int length = 0;
  for (const Value *value = arm->first; value != arm->last; value = value->next)
    if (++length > LONGEST_SPECULATION || !(is_pure(value) || value->kind == LOAD)) return false;
  return arm->last->kind == JUMP;
}

// Runs both arms of a short diamond and selects between their results. tidy_graph then removes the empty arms.
PHASE void convert_branches(void) {
  FOR_EACH_BLOCK(block) {
    Value *branch = block->last;
    if (branch->kind != BRANCH) continue;
    Block *if_true = block->successors[0], *if_false = block->successors[1], *join = if_true->successors[0];
    if (!is_cheap_to_speculate(if_true) || !is_cheap_to_speculate(if_false) || if_false->successors[0] != join)
      continue;
    while (if_true->first != if_true->last) move_before(if_true->first, branch);
    while (if_false->first != if_false->last) move_before(if_false->first, branch);
    int true_side = join->predecessors[1] == if_true;
    while (join->first->kind == PHI) {
      Value *phi = join->first, *select = new_value(SELECT, branch->operands[0], phi->operands[true_side]);
      select->operands[2] = phi->operands[!true_side];
      replace(phi, insert(select, block, branch));
    }
    branch->operands[0] = constant(1);
  }
}

// Loops

// Marks the blocks of the loop with its header, and returns whether any of them may write to memory.
static bool mark_loop(Block *block, const Block *header) {
  if (!block || block->mark == header) return false;
  block->mark = header;
  bool writes = false;
  FOR_EACH_VALUE(value, block) writes |= value->kind == STORE || value->kind == CALL;
  if (block != header) writes |= mark_loop(block->predecessors[0], header);
  return mark_loop(block->predecessors[1], header) || writes;
}

static bool is_invariant(const Value *value, const Block *header) {
  FOR_EACH_OPERAND(i, value)
    if (!is_constant(value->operands[i]) && value->operands[i]->block->mark == header) return false;
  return true;
}

// Inner loops come first, so that a value can climb out of several.
PHASE void hoist_invariants(void) {
  FOR_EACH_BLOCK(block) block->mark = NULL;
  for (int order = block_count - 1; order > 0; order--) {
    Block *header = blocks[order];
    if (!is_loop_header(header)) continue;
    bool writes = mark_loop(header, header);
    for (int inner = order; inner <= header->predecessors[1]->order; inner++) {
      if (blocks[inner]->mark != header) continue;
      FOR_EACH_VALUE(value, blocks[inner])
        if ((is_pure(value) || (value->kind == LOAD && !writes)) && is_invariant(value, header))
          move_before(value, header->predecessors[0]->last);
    }
  }
}
