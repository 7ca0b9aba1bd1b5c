// Conditional constant propagation, bit by bit: finds the bits of each value that are the same on every run, assuming
// that a block is unreachable until shown otherwise.
#include "graph.h"

// A counter would otherwise give up its 64 bits one round at a time.
enum { ROUNDS_BEFORE_WIDENING = 1 };

#define SIGN_BIT (1ul << 63)

static const KnownBits UNKNOWN = {0, 0}, NOT_YET_SEEN = {~0ul, ~0ul}, TRUTH_VALUE = {~1ul, 0};

static KnownBits exactly(Number number) { return (KnownBits){~number, number}; }
static KnownBits common_to(KnownBits a, KnownBits b) { return (KnownBits){a.zeros & b.zeros, a.ones & b.ones}; }
static KnownBits inverted(KnownBits a) { return (KnownBits){a.ones, a.zeros}; }
static uint64_t open_bits(KnownBits a) { return ~(a.zeros | a.ones); }
static bool is_exact(KnownBits a) { return a.zeros == ~a.ones; }
static bool is_natural(KnownBits a) { return a.zeros & SIGN_BIT; }
static Number lowest(KnownBits a) { return a.ones | (open_bits(a) & SIGN_BIT); }
static Number highest(KnownBits a) { return a.ones | (open_bits(a) & ~SIGN_BIT); }
static uint64_t trailing_zeros_mask(KnownBits a) { return a.zeros & ~(a.zeros + 1); }

static KnownBits from_zero_to(uint64_t limit) {
  for (int shift = 1; shift < 64; shift *= 2) limit |= limit >> shift;
  return (KnownBits){~limit, 0};
}

// A bit of the sum is known if its inputs are, and it is the same with the fewest carries as with the most.
static KnownBits sum_of(KnownBits a, KnownBits b, int carry) {
  uint64_t fewest = a.ones + b.ones + carry, most = ~a.zeros + ~b.zeros + carry;
  uint64_t open = (fewest ^ most) | open_bits(a) | open_bits(b);
  return (KnownBits){~fewest & ~open, fewest & ~open};
}

static KnownBits product_of(KnownBits a, KnownBits b) {
  uint64_t low_zeros = (trailing_zeros_mask(a) + 1) * (trailing_zeros_mask(b) + 1) - 1;
  bool is_small = (~a.zeros | ~b.zeros) >> 31 == 0;
  return (KnownBits){low_zeros | (is_small ? from_zero_to(~a.zeros * ~b.zeros).zeros : 0), 0};
}

static KnownBits comparison_of(Kind kind, KnownBits a, KnownBits b) {
  if (kind == EQUAL || kind == UNEQUAL)
    return (a.ones & b.zeros) | (a.zeros & b.ones) ? exactly(kind == UNEQUAL) : TRUTH_VALUE;
  if (kind == GREATER || kind == AT_MOST) SWAP(a, b);
  bool is_strict = kind == LESS || kind == GREATER;
  if (highest(a) < lowest(b)) return exactly(is_strict);
  if (lowest(a) >= highest(b)) return exactly(!is_strict);
  return TRUTH_VALUE;
}

static KnownBits result_of(Kind kind, KnownBits a, KnownBits b) {
  if (is_exact(a) && is_exact(b)) return exactly(apply(kind, a.ones, b.ones));
  int shift = b.ones & 63;
  switch (kind) {
  case ADD: return sum_of(a, b, 0);
  case SUBTRACT: return sum_of(a, inverted(b), 1);
  case MULTIPLY: return product_of(a, b);
  case DIVIDE: return is_natural(a) && is_natural(b) ? from_zero_to(highest(a)) : UNKNOWN;
  case REMAINDER: return is_natural(a) ? from_zero_to(lowest(b) > 0 ? highest(b) - 1 : highest(a)) : UNKNOWN;
  case AND: return (KnownBits){a.zeros | b.zeros, a.ones & b.ones};
  case OR: return (KnownBits){a.zeros & b.zeros, a.ones | b.ones};
  case XOR: return (KnownBits){(a.zeros & b.zeros) | (a.ones & b.ones), (a.zeros & b.ones) | (a.ones & b.zeros)};
  case SHIFT_LEFT:
    return is_exact(b) ? (KnownBits){~(~a.zeros << shift), a.ones << shift} : (KnownBits){trailing_zeros_mask(a), 0};
  case SHIFT_RIGHT:
    if (is_exact(b)) return (KnownBits){(Number)a.zeros >> shift, (Number)a.ones >> shift};
    return is_natural(a) ? from_zero_to(highest(a)) : UNKNOWN;
  case MINIMUM: return highest(a) <= lowest(b) ? a : highest(b) <= lowest(a) ? b : common_to(a, b);
  case MAXIMUM: return highest(a) <= lowest(b) ? b : highest(b) <= lowest(a) ? a : common_to(a, b);
  default: return comparison_of(kind, a, b);
  }
}

static KnownBits bits_of(const Value *value) {
  Value *const *operands = value->operands;
  if (is_operator(value->kind)) return result_of(value->kind, operands[0]->known, operands[1]->known);
  if (value->kind != PHI) return UNKNOWN;
  KnownBits bits = NOT_YET_SEEN;
  FOR_EACH_OPERAND(i, value)
    if (value->block->predecessors[i]->mark) bits = common_to(bits, operands[i]->known);
  return bits;
}

// Returns whether a loop header has to be looked at again.
static bool propagate_through(Block *block, bool widen) {
  FOR_EACH_VALUE(value, block) {
    KnownBits bits = common_to(value->known, bits_of(value));
    bool lost_bits = bits.zeros != value->known.zeros || bits.ones != value->known.ones;
    value->known = lost_bits && widen && value->kind == PHI && is_loop_header(block) ? UNKNOWN : bits;
  }
  Block *next = block->successors[0];
  if (block->last->kind == BRANCH) {
    KnownBits condition = block->last->operands[0]->known;
    if (~condition.zeros) next->mark = block;
    if (!condition.ones) block->successors[1]->mark = block;
    return false;
  }
  if (!next) return false;
  next->mark = block;
  if (next->order > block->order) return false;
  for (const Value *phi = next->first; phi->kind == PHI; phi = phi->next) {
    KnownBits arriving = phi->operands[1]->known;
    if ((phi->known.zeros & ~arriving.zeros) | (phi->known.ones & ~arriving.ones)) return true;
  }
  return false;
}

static void exploit_known_bits(Value *value) {
  if (is_exact(value->known)) {
    replace(value, constant(value->known.ones));
    return;
  }
  Value *left = value->operands[0], *right = value->operands[1];
  if (value->kind == BRANCH && left->known.ones) value->operands[0] = constant(1);
  if (!is_operator(value->kind) || !is_constant(right)) return;
  uint64_t number = right->number;
  if ((value->kind == AND && !~(number | left->known.zeros)) || (value->kind == OR && !(number & ~left->known.ones))) {
    replace(value, left);
  } else if (value->kind == REMAINDER && is_natural(left->known) && right->number > 0 && !(number & (number - 1))) {
    value->kind = AND;
    value->operands[1] = constant(number - 1);
  }
}

PHASE void propagate_known_bits(void) {
  FOR_EACH_BLOCK(block) {
    block->mark = block == blocks[0] ? block : NULL;
    FOR_EACH_VALUE(value, block) value->known = NOT_YET_SEEN;
  }
  bool unsettled = true;
  for (int round = 0; unsettled; round++) {
    unsettled = false;
    FOR_EACH_BLOCK(block)
      if (block->mark) unsettled |= propagate_through(block, round >= ROUNDS_BEFORE_WIDENING);
  }
  FOR_EACH_BLOCK(block)
    if (block->mark)
      FOR_EACH_VALUE(value, block) exploit_known_bits(value);
}
