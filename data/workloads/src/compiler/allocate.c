// Fits the graph to the machine: instruction selection, live intervals and linear-scan register allocation.
// A location is a register, or REGISTERS plus the number of a slot.
#include "graph.h"
#include "machine.h"

static void fuse_comparison(Value *branch) {
  Value *condition = branch->operands[0];
  bool fuses = is_comparison(condition->kind);
  branch->test = fuses ? condition->kind : UNEQUAL;
  branch->operands[0] = fuses ? condition->operands[0] : condition;
  branch->operands[1] = fuses ? condition->operands[1] : constant(0);
}

static void fuse_offset(Value *access) {
  const Value *index = access->operands[0];
  if (index->kind != ADD || !is_constant(index->operands[1])) return;
  access->operands[0] = index->operands[0];
  access->number = index->operands[1]->number;
}

static void fuse_product(Value *sum) {
  for (int side = 0; side < 2 && sum->kind == ADD; side++) {
    const Value *product = sum->operands[side];
    if (product->kind != MULTIPLY || product->use_count > 1 || product->block != sum->block) continue;
    sum->kind = MULTIPLY_ADD;
    sum->operands[2] = sum->operands[!side];
    sum->operands[0] = product->operands[0];
    sum->operands[1] = product->operands[1];
  }
}

PHASE void select_instructions(void) {
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block) {
      if (value->kind == BRANCH) fuse_comparison(value);
      else if (value->kind == LOAD || value->kind == STORE) fuse_offset(value);
      else if (value->kind == ADD) fuse_product(value);
    }
}

// Walks back from a use to the definition: the value is live at the end of every block on the way.
static void keep_alive_into(Block *block, Value *value) {
  if (block == value->block || block->mark == value) return;
  block->mark = value;
  for (int i = 0; i < 2 && block->predecessors[i]; i++) {
    value->last_use = max(value->last_use, block->predecessors[i]->last->position);
    keep_alive_into(block->predecessors[i], value);
  }
}

static void find_intervals(void) {
  int position = 0;
  FOR_EACH_BLOCK(block) {
    block->mark = NULL;
    block->start = ++position;
    FOR_EACH_VALUE(value, block) value->last_use = value->position = value->kind == PHI ? block->start : ++position;
  }
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block)
      FOR_EACH_OPERAND(i, value) {
        Value *operand = value->operands[i];
        const Value *user = value->kind == PHI ? block->predecessors[i]->last : value;
        if (is_constant(operand)) continue;
        operand->last_use = max(operand->last_use, user->position);
        keep_alive_into(user->block, operand);
      }
}

static bool is_free(const Value *holder, const Value *wanted) {
  return !holder || holder->last_use <= wanted->position;
}

// Prefers the first operand's register, which saves a move round most loops. Failing a free one, returns the
// register that stays busy longest.
static int choose_register(Value *const *holders, const Value *value) {
  const Value *hint = value->operands[0];
  if (hint && !is_constant(hint) && hint->location < ALLOCATED_REGISTERS && is_free(holders[hint->location], value))
    return hint->location;
  int busiest = 0;
  for (int candidate = 0; candidate < ALLOCATED_REGISTERS; candidate++) {
    if (is_free(holders[candidate], value)) return candidate;
    if (holders[candidate]->last_use > holders[busiest]->last_use) busiest = candidate;
  }
  return busiest;
}

// Returns the number of slots.
PHASE int allocate_registers(void) {
  find_intervals();
  Value *holders[ALLOCATED_REGISTERS] = {0};
  int slot_count = 0;
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block) {
      if (value->kind == STORE || value == block->last) continue;
      int chosen = choose_register(holders, value);
      Value *holder = holders[chosen];
      if (!is_free(holder, value)) {
        Value *spilled = holder->last_use > value->last_use ? holder : value;
        spilled->location = REGISTERS + slot_count++;
        if (spilled == value) continue;
      }
      value->location = chosen;
      holders[chosen] = value;
    }
  return slot_count;
}
