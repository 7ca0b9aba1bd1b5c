// The intermediate form of one function: static single assignment over a graph of blocks.
//
// Two rules keep the passes short. A block has at most two predecessors, so a phi's inputs are ordinary operands. The
// targets of a branch have no other predecessor, so a phi's moves always have a block to go in.
#pragma once

#include "language.h"

enum { MOST_OPERANDS = 3, MOST_VALUES = 8192, MOST_BLOCKS = 2048 };

typedef struct Block Block;

typedef struct {
  uint64_t zeros, ones;
} KnownBits;

typedef struct Value {
  Kind kind;
  Kind test;     // How a branch compares its two operands.
  Number number; // A constant, the index of a parameter or a function, or the offset of an address.
  struct Value *operands[MOST_OPERANDS];
  Block *block; // Constants are shared, and belong to none.
  struct Value *previous, *next;
  struct Value *replacement, *next_in_bucket;
  KnownBits known;
  int use_count;
  int position, last_use, location; // For register allocation.
} Value;

struct Block {
  Value *first, *last;
  Block *predecessors[2], *successors[2]; // A loop's back edge comes second; a branch goes to its first if true.
  Block *dominator;
  int order;        // Its index in `blocks`.
  const void *mark; // Says which walk has been here.
  int start;        // Its position for register allocation, and then its address.
};

// The reachable blocks in reverse postorder, as order_blocks left them.
extern Block *blocks[MOST_BLOCKS];
extern int block_count;

// The body of FOR_EACH_VALUE may remove or move the current value.
#define FOR_EACH_BLOCK(block) for (Block **at = blocks, *block; at < blocks + block_count && (block = *at); at++)
#define FOR_EACH_VALUE(value, block) \
  for (Value *value = (block)->first, *following; value && (following = value->next, true); value = following)
#define FOR_EACH_OPERAND(i, value) for (int i = 0; i < MOST_OPERANDS && (value)->operands[i]; i++)

static inline bool is_constant(const Value *value) { return value->kind == CONSTANT; }
static inline bool equals(const Value *value, Number number) { return is_constant(value) && value->number == number; }
static inline bool is_pure(const Value *value) { return is_operator(value->kind) || value->kind == SELECT; }

static inline bool is_loop_header(const Block *block) {
  return block->predecessors[1] && block->predecessors[1]->order >= block->order;
}

static inline bool dominates(const Block *a, const Block *b) {
  while (b->order > a->order) b = b->dominator;
  return a == b;
}

// Puts the value before another in the block, or at its end if there is no other.
static inline Value *insert(Value *value, Block *block, Value *before) {
  value->block = block;
  value->next = before;
  value->previous = before ? before->previous : block->last;
  *(value->previous ? &value->previous->next : &block->first) = value;
  *(before ? &before->previous : &block->last) = value;
  return value;
}

static inline void detach(Value *value) {
  *(value->previous ? &value->previous->next : &value->block->first) = value->next;
  *(value->next ? &value->next->previous : &value->block->last) = value->previous;
}

static inline void move_before(Value *value, Value *before) {
  detach(value);
  insert(value, before->block, before);
}

// Users catch up when update_operands next visits them.
static inline void replace(Value *value, Value *replacement) {
  value->replacement = replacement;
  detach(value);
}

static inline void update_operands(Value *value) {
  FOR_EACH_OPERAND(i, value)
    while (value->operands[i]->replacement) value->operands[i] = value->operands[i]->replacement;
}

// graph.c
Block *start_graph(void);
Block *new_block(void);
Value *new_value(Kind kind, Value *first, Value *second);
Value *constant(Number number);
void add_edge(Block *from, Block *to);
void remove_edge(Block *from, Block *to);
void order_blocks(void);
void tidy_graph(void);
void remove_dead_values(void);
void verify_graph(void);

// The passes
void lower_function(const Function *function);
void propagate_known_bits(void);
void simplify_values(void);
void forward_memory(void);
void convert_branches(void);
void hoist_invariants(void);
void select_instructions(void);
int allocate_registers(void);
void emit_function(int function, int slot_count);
