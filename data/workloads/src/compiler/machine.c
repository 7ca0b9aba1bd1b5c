// The bytecode interpreter.
#include "machine.h"

PHASE Number run_function(int function, const Number *arguments, Number *memory) {
  Number registers[REGISTERS] = {0}, slots[entries[function].slot_count + 1];
  for (const Instruction *next = code + entries[function].address;;) {
    const Instruction *now = next++;
    Number a = registers[now->a], *target = &registers[now->target];
    switch (now->opcode) {
#define OPERATOR_CASES(name, result)                                            \
  case OP_REGISTERS + name: *target = apply(name, a, registers[now->b]); break; \
  case OP_IMMEDIATE + name: *target = apply(name, a, now->number); break;
      OPERATORS(OPERATOR_CASES)
#define BRANCH_CASES(name, result)                                     \
  case OP_BRANCH + name:                                               \
    if (apply(name, a, registers[now->b])) next = code + now->address; \
    break;                                                             \
  case OP_BRANCH_IMMEDIATE + name:                                     \
    if (apply(name, a, now->number)) next = code + now->address;       \
    break;
      COMPARISONS(BRANCH_CASES)
    case OP_JUMP: next = code + now->address; break;
    case OP_CONSTANT: *target = now->number; break;
    case OP_MOVE: *target = a; break;
    case OP_SPILL: slots[now->number] = a; break;
    case OP_RELOAD: *target = slots[now->number]; break;
    case OP_PARAMETER: *target = arguments[now->number]; break;
    case OP_LOAD: *target = memory[wrap_address(apply(ADD, a, now->number))]; break;
    case OP_STORE: memory[wrap_address(apply(ADD, a, now->number))] = registers[now->b]; break;
    case OP_SELECT: *target = registers[a ? now->b : now->c]; break;
    case OP_MULTIPLY_ADD: *target = apply(ADD, apply(MULTIPLY, a, registers[now->b]), registers[now->c]); break;
    case OP_CALL:
      *target = run_function(now->number, (Number[]){a, registers[now->b], registers[now->c]}, memory);
      break;
    case OP_RETURN: return a;
    default: fail("an instruction has an unknown opcode");
    }
  }
}
