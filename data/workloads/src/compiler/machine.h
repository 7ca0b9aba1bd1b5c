// The target: a register machine. Each call has its own registers, and a frame of slots for what does not fit.
#pragma once

#include "language.h"

enum { ALLOCATED_REGISTERS = 8, SCRATCH = ALLOCATED_REGISTERS, REGISTERS = SCRATCH + 3 };

// The opcodes of an operator or a comparison are at the same distance from one another as their Kinds.
typedef enum {
  OP_REGISTERS,                                          // target = a OPERATOR b
  OP_IMMEDIATE = OP_REGISTERS + AT_MOST + 1,             // target = a OPERATOR number
  OP_BRANCH = OP_IMMEDIATE + AT_MOST + 1 - EQUAL,        // go to address if a COMPARISON b
  OP_BRANCH_IMMEDIATE = OP_BRANCH + AT_MOST + 1 - EQUAL, // go to address if a COMPARISON number
  OP_JUMP = OP_BRANCH_IMMEDIATE + AT_MOST + 1,
  OP_CONSTANT,
  OP_MOVE,
  OP_SPILL,
  OP_RELOAD,
  OP_PARAMETER,
  OP_LOAD,
  OP_STORE,
  OP_SELECT,
  OP_MULTIPLY_ADD,
  OP_CALL,
  OP_RETURN,
} Opcode;

typedef struct {
  uint8_t opcode, target, a, b, c;
  int address;
  Number number;
} Instruction;

typedef struct {
  int address, slot_count;
} Entry;

extern Instruction *code;
extern int code_length;
extern Entry *entries;

// emit.c
void prepare_emitter(int most_functions);

// machine.c
Number run_function(int function, const Number *arguments, Number *memory);
