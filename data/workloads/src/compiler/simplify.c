// Algebraic simplification and global value numbering. Each rule returns a simpler value, or NULL if it has none.
#include "graph.h"

enum { BUCKETS = 64 };

static Value *numbered[BUCKETS];
static Value *current; // New values go in before this one.

static Value *simplest_form(Value *value);

static Value *build(Kind kind, Value *left, Value *right) {
  return simplest_form(insert(new_value(kind, left, right), current->block, current));
}

static Value *build_with(Kind kind, Value *left, Number right) { return build(kind, left, constant(right)); }
static Value *negation_of(Value *value) { return build(SUBTRACT, constant(0), value); }

static bool has_constant(const Value *value, Kind kind) {
  return value->kind == kind && is_constant(value->operands[1]);
}
static bool is_negation(const Value *value) { return value->kind == SUBTRACT && equals(value->operands[0], 0); }
static bool is_built_on(const Value *value, Kind kind, const Value *operand) {
  return value->kind == kind && (value->operands[0] == operand || value->operands[1] == operand);
}
static Value *other_operand(const Value *value, const Value *operand) {
  return value->operands[value->operands[0] == operand];
}

static bool is_associative(Kind kind) {
  return kind == ADD || kind == MULTIPLY || kind == AND || kind == OR || kind == XOR || kind == MINIMUM ||
         kind == MAXIMUM;
}

static Kind mirror_of(Kind kind) {
  switch (kind) {
  case LESS: return GREATER;
  case GREATER: return LESS;
  case AT_MOST: return AT_LEAST;
  case AT_LEAST: return AT_MOST;
  default: return kind;
  }
}

static Value *simplify_product(Value *a, Number factor) {
  if (factor == 0) return constant(0);
  if (factor == 1) return a;
  if (factor == -1) return negation_of(a);
  if (is_negation(a)) return build_with(MULTIPLY, a->operands[1], apply(SUBTRACT, 0, factor));
  if (has_constant(a, ADD))
    return build_with(ADD, build_with(MULTIPLY, a->operands[0], factor),
                      apply(MULTIPLY, a->operands[1]->number, factor));
  if (factor < 0 || factor & (factor - 1)) return NULL;
  int shift = 0;
  while (factor >>= 1) shift++;
  return build_with(SHIFT_LEFT, a, shift);
}

static Value *simplify_shift(Kind kind, Value *a, int count) {
  if (count == 0) return a;
  if (has_constant(a, kind)) {
    int total = count + (a->operands[1]->number & 63);
    return total > 63 && kind == SHIFT_LEFT ? constant(0) : build_with(kind, a->operands[0], min(total, 63));
  }
  if (kind == SHIFT_LEFT && has_constant(a, SHIFT_RIGHT) && a->operands[1]->number == count)
    return build_with(AND, a->operands[0], ~0ul << count);
  if (has_constant(a, AND) || has_constant(a, OR) || has_constant(a, XOR))
    return build_with(a->kind, build_with(kind, a->operands[0], count), apply(kind, a->operands[1]->number, count));
  return NULL;
}

static Value *simplify_equality(Kind kind, Value *a, Number b) {
  if (is_comparison(a->kind) && b == 0)
    return kind == UNEQUAL ? a : build(opposite_of(a->kind), a->operands[0], a->operands[1]);
  if (has_constant(a, ADD)) return build_with(kind, a->operands[0], apply(SUBTRACT, b, a->operands[1]->number));
  if (has_constant(a, XOR)) return build_with(kind, a->operands[0], b ^ a->operands[1]->number);
  if (is_negation(a)) return build_with(kind, a->operands[1], apply(SUBTRACT, 0, b));
  if (b == 0 && (a->kind == SUBTRACT || a->kind == XOR)) return build(kind, a->operands[0], a->operands[1]);
  return NULL;
}

static Value *simplify_with_constant(Kind kind, Value *a, Number b) {
  if (is_associative(kind) && has_constant(a, kind))
    return build_with(kind, a->operands[0], apply(kind, a->operands[1]->number, b));
  switch (kind) {
  case ADD:
    if (a->kind == SUBTRACT && is_constant(a->operands[0]))
      return build(SUBTRACT, constant(apply(ADD, a->operands[0]->number, b)), a->operands[1]);
    return b == 0 ? a : NULL;
  case SUBTRACT: return build_with(ADD, a, apply(SUBTRACT, 0, b));
  case MULTIPLY: return simplify_product(a, b);
  case DIVIDE: return b >= -1 && b <= 1 ? simplify_product(a, b) : NULL;
  case REMAINDER: return b == 0 ? a : b == 1 || b == -1 ? constant(0) : NULL;
  case AND: return b == 0 ? constant(0) : b == -1 ? a : NULL;
  case OR: return b == 0 ? a : b == -1 ? constant(-1) : NULL;
  case XOR: return b == 0 ? a : b == -1 && is_negation(a) ? build_with(ADD, a->operands[1], -1) : NULL;
  case SHIFT_LEFT:
  case SHIFT_RIGHT: return simplify_shift(kind, a, b & 63);
  case EQUAL:
  case UNEQUAL: return simplify_equality(kind, a, b);
  case AT_MOST: return b == INT64_MAX ? constant(1) : build_with(LESS, a, b + 1);
  case AT_LEAST: return b == INT64_MIN ? constant(1) : build_with(GREATER, a, b - 1);
  default: return NULL;
  }
}

static Value *simplify_with_itself(Kind kind, Value *a) {
  switch (kind) {
  case ADD: return build_with(SHIFT_LEFT, a, 1);
  case SUBTRACT:
  case XOR:
  case REMAINDER:
  case UNEQUAL:
  case LESS:
  case GREATER: return constant(0);
  case EQUAL:
  case AT_MOST:
  case AT_LEAST: return constant(1);
  case AND:
  case OR:
  case MINIMUM:
  case MAXIMUM: return a;
  case DIVIDE: return build_with(UNEQUAL, a, 0);
  default: return NULL;
  }
}

static Value *simplify_difference(Value *a, Value *b) {
  if (is_negation(b)) return build(ADD, a, b->operands[1]);
  if (is_built_on(a, ADD, b)) return other_operand(a, b);
  if (is_built_on(b, ADD, a)) return negation_of(other_operand(b, a));
  if (b->kind == SUBTRACT && b->operands[0] == a) return b->operands[1];
  if (b->kind == SUBTRACT && equals(a, 0)) return build(SUBTRACT, b->operands[1], b->operands[0]);
  if (has_constant(a, ADD)) return build(ADD, build(SUBTRACT, a->operands[0], b), a->operands[1]);
  if (has_constant(b, ADD)) return build(SUBTRACT, build(SUBTRACT, a, b->operands[1]), b->operands[0]);
  return NULL;
}

// Tried with the operands both ways round.
static Value *simplify_associative(Kind kind, Value *a, Value *b) {
  // Constants move outwards, where they meet and fold.
  if (has_constant(a, kind)) return build(kind, build(kind, a->operands[0], b), a->operands[1]);
  switch (kind) {
  case ADD:
    if (is_negation(a)) return build(SUBTRACT, b, a->operands[1]);
    if (a->kind == SUBTRACT && a->operands[1] == b) return a->operands[0];
    if (has_constant(a, MULTIPLY) && a->operands[0] == b)
      return build_with(MULTIPLY, b, apply(ADD, a->operands[1]->number, 1));
    return NULL;
  case MULTIPLY: return is_negation(a) ? negation_of(build(MULTIPLY, a->operands[1], b)) : NULL;
  case XOR: return is_built_on(a, XOR, b) ? other_operand(a, b) : NULL;
  case AND: return is_built_on(a, AND, b) ? a : is_built_on(a, OR, b) ? b : NULL;
  case OR: return is_built_on(a, OR, b) ? a : is_built_on(a, AND, b) ? b : NULL;
  case MINIMUM: return is_built_on(a, MINIMUM, b) ? a : is_built_on(a, MAXIMUM, b) ? b : NULL;
  default: return is_built_on(a, MAXIMUM, b) ? a : is_built_on(a, MINIMUM, b) ? b : NULL;
  }
}

static Value *simplify_operator(Value *value) {
  Value **operands = value->operands;
  if (is_constant(operands[0]) && is_constant(operands[1]))
    return constant(apply(value->kind, operands[0]->number, operands[1]->number));
  // Constants go to the right, and otherwise the older value to the left, so that equal expressions look equal.
  bool is_backwards = is_constant(operands[0]) || (!is_constant(operands[1]) && operands[0] > operands[1]);
  if (is_backwards && (is_associative(value->kind) || is_comparison(value->kind))) {
    SWAP(operands[0], operands[1]);
    value->kind = mirror_of(value->kind);
  }
  Value *a = operands[0], *b = operands[1];
  if (is_constant(b)) return simplify_with_constant(value->kind, a, b->number);
  if (a == b) return simplify_with_itself(value->kind, a);
  if (value->kind == SUBTRACT) return simplify_difference(a, b);
  if (!is_associative(value->kind)) return equals(a, 0) ? a : NULL;
  Value *simpler = simplify_associative(value->kind, a, b);
  return simpler ? simpler : simplify_associative(value->kind, b, a);
}

static Value *simplify_select(Value *condition, Value *if_true, Value *if_false) {
  if (is_constant(condition)) return condition->number ? if_true : if_false;
  if (if_true == if_false) return if_true;
  if (equals(if_true, 1) && equals(if_false, 0)) return build_with(UNEQUAL, condition, 0);
  if (equals(if_true, 0) && equals(if_false, 1)) return build_with(EQUAL, condition, 0);
  Kind test = condition->kind;
  if (!is_comparison(test) || !is_built_on(condition, test, if_true) || other_operand(condition, if_true) != if_false)
    return NULL;
  if (test == EQUAL || test == UNEQUAL) return test == EQUAL ? if_false : if_true;
  bool picks_lesser = (test == LESS || test == AT_MOST) == (condition->operands[0] == if_true);
  return build(picks_lesser ? MINIMUM : MAXIMUM, if_true, if_false);
}

// A branch need not test again what a branch above it has decided.
static void simplify_branch(Value *branch) {
  Value *condition = branch->operands[0];
  for (const Block *block = branch->block; block->dominator; block = block->dominator) {
    const Value *earlier = block->dominator->last;
    if (block->predecessors[1] || earlier->kind != BRANCH || earlier->operands[0] != condition) continue;
    branch->operands[0] = constant(block->dominator->successors[0] == block);
    return;
  }
}

static Value *find_equal_value(Value *value) {
  Value *const *operands = value->operands;
  size_t hash = value->kind + (operands[0] - blocks[0]->last) * 5 + (operands[1] - blocks[0]->last) * 17;
  Value **bucket = &numbered[hash % BUCKETS];
  for (Value *other = *bucket; other; other = other->next_in_bucket)
    if (other->kind == value->kind && other->operands[0] == operands[0] && other->operands[1] == operands[1] &&
        other->operands[2] == operands[2] && dominates(other->block, value->block))
      return other;
  value->next_in_bucket = *bucket;
  *bucket = value;
  return NULL;
}

static Value *simplest_form(Value *value) {
  Value *const *operands = value->operands, *simpler = NULL;
  if (value->kind == BRANCH) simplify_branch(value);
  else if (value->kind == SELECT) simpler = simplify_select(operands[0], operands[1], operands[2]);
  else if (is_operator(value->kind)) simpler = simplify_operator(value);
  else if (value->kind == PHI && (operands[1] == operands[0] || operands[1] == value)) simpler = operands[0];
  if (!simpler && is_pure(value)) simpler = find_equal_value(value);
  if (!simpler) return value;
  replace(value, simpler);
  return simpler;
}

PHASE void simplify_values(void) {
  memset(numbered, 0, sizeof numbered);
  FOR_EACH_BLOCK(block)
    FOR_EACH_VALUE(value, block) {
      update_operands(value);
      simplest_form(current = value);
    }
}
