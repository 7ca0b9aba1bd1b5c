// The allocated graph to bytecode: spill code, the moves that phis stand for, and jump threading.
#include "graph.h"
#include "machine.h"

enum { INSTRUCTIONS_PER_FUNCTION = 600, MOST_PHIS = 2 * MOST_VARIABLES, MOST_THREADED_JUMPS = 4 };

Instruction *code;
int code_length;
Entry *entries;
static int code_capacity;

void prepare_emitter(int most_functions) {
  code_capacity = most_functions * INSTRUCTIONS_PER_FUNCTION;
  code = NEW(Instruction, code_capacity);
  entries = NEW(Entry, most_functions);
}

static void emit(Instruction instruction) {
  check(code_length < code_capacity, "the program has too many instructions");
  code[code_length++] = instruction;
}

static bool is_slot(int location) { return location >= REGISTERS; }

// Returns a register that holds the location's content: the location itself, or else `spare`.
static int fetch_location(int location, int spare) {
  if (!is_slot(location)) return location;
  emit((Instruction){OP_RELOAD, spare, .number = location - REGISTERS});
  return spare;
}

static int fetch(const Value *value, int spare) {
  if (!value) return spare;
  if (!is_constant(value)) return fetch_location(value->location, spare);
  emit((Instruction){OP_CONSTANT, spare, .number = value->number});
  return spare;
}

static int register_for(int location) { return is_slot(location) ? SCRATCH : location; }

static void deliver(int location, int source) {
  if (is_slot(location)) emit((Instruction){OP_SPILL, .a = source, .number = location - REGISTERS});
  else if (location != source) emit((Instruction){OP_MOVE, location, .a = source});
}

typedef struct {
  int to, from;
} Move;

static bool is_read_by(int location, const Move *moves, int count) {
  for (int i = 0; i < count; i++)
    if (moves[i].from == location) return true;
  return false;
}

// Orders the moves so that none overwrites another's source. If only cycles are left, a spare register breaks one.
static void emit_parallel_moves(Move *moves, int count) {
  while (count > 0) {
    int ready = 0;
    while (ready < count && is_read_by(moves[ready].to, moves, count)) ready++;
    if (ready == count) {
      deliver(SCRATCH + 1, fetch_location(moves[0].from, SCRATCH + 1));
      moves[0].from = SCRATCH + 1;
      continue;
    }
    deliver(moves[ready].to, fetch_location(moves[ready].from, register_for(moves[ready].to)));
    moves[ready] = moves[--count];
  }
}

static void emit_phi_moves(const Block *from, const Block *to) {
  int side = to->predecessors[1] == from, count = 0;
  Move moves[MOST_PHIS];
  for (const Value *phi = to->first; phi->kind == PHI; phi = phi->next) {
    const Value *source = phi->operands[side];
    if (!is_constant(source) && source->location != phi->location)
      moves[count++] = (Move){phi->location, source->location};
  }
  emit_parallel_moves(moves, count);
  for (const Value *phi = to->first; phi->kind == PHI; phi = phi->next)
    if (is_constant(phi->operands[side]))
      deliver(phi->location, fetch(phi->operands[side], register_for(phi->location)));
}

// Until link_jumps runs, an address is the order of a block.
static void emit_jump(const Block *from, const Block *to) {
  if (to->order != from->order + 1) emit((Instruction){OP_JUMP, .address = to->order});
}

static void emit_branch(const Value *branch) {
  const Block *block = branch->block;
  const Value *right = branch->operands[1];
  Instruction instruction = {.a = fetch(branch->operands[0], SCRATCH), .address = block->successors[1]->order};
  instruction.opcode = (is_constant(right) ? OP_BRANCH_IMMEDIATE : OP_BRANCH) + opposite_of(branch->test);
  if (is_constant(right)) instruction.number = right->number;
  else instruction.b = fetch(right, SCRATCH + 1);
  emit(instruction);
  emit_jump(block, block->successors[0]);
}

static Opcode opcode_for(Kind kind) {
  switch (kind) {
  case PARAMETER: return OP_PARAMETER;
  case LOAD: return OP_LOAD;
  case STORE: return OP_STORE;
  case SELECT: return OP_SELECT;
  case MULTIPLY_ADD: return OP_MULTIPLY_ADD;
  case CALL: return OP_CALL;
  case RETURN: return OP_RETURN;
  default: return OP_REGISTERS + kind;
  }
}

static void emit_operation(const Value *value) {
  Value *const *operands = value->operands;
  Instruction instruction = {opcode_for(value->kind), register_for(value->location), .number = value->number};
  instruction.a = fetch(operands[0], SCRATCH);
  if (is_operator(value->kind) && is_constant(operands[1])) {
    instruction.opcode = OP_IMMEDIATE + value->kind;
    instruction.number = operands[1]->number;
  } else {
    instruction.b = fetch(operands[1], SCRATCH + 1);
    instruction.c = fetch(operands[2], SCRATCH + 2);
  }
  emit(instruction);
  deliver(value->location, instruction.target);
}

static bool is_jump(const Instruction *instruction) {
  return instruction->opcode >= OP_BRANCH + EQUAL && instruction->opcode <= OP_JUMP;
}

// Gives jumps their addresses, then lets them skip the jumps that they land on.
static void link_jumps(Instruction *first, Instruction *end) {
  for (Instruction *jump = first; jump < end; jump++)
    if (is_jump(jump)) jump->address = blocks[jump->address]->start;
  for (Instruction *jump = first; jump < end; jump++) {
    if (!is_jump(jump)) continue;
    for (int hop = 0; hop < MOST_THREADED_JUMPS && code[jump->address].opcode == OP_JUMP; hop++)
      jump->address = code[jump->address].address;
    if (jump->opcode == OP_JUMP && code[jump->address].opcode == OP_RETURN) *jump = code[jump->address];
  }
}

PHASE void emit_function(int function, int slot_count) {
  entries[function] = (Entry){code_length, slot_count};
  FOR_EACH_BLOCK(block) {
    block->start = code_length;
    FOR_EACH_VALUE(value, block) {
      if (value->kind == BRANCH) {
        emit_branch(value);
      } else if (value->kind == JUMP) {
        emit_phi_moves(block, block->successors[0]);
        emit_jump(block, block->successors[0]);
      } else if (value->kind != PHI) {
        emit_operation(value);
      }
    }
  }
  link_jumps(code + entries[function].address, code + code_length);
}
