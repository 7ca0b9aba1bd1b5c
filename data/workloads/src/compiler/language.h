// The source language: functions over 64-bit integers and one global array, `mem`, whose index wraps round.
//
//   fn f7(v0, v1) {
//     var v2 = v0 * 3 + f2(v1);
//     for v3 in 0 .. 4 { if (mem[v3] > v2 && v1 != 0) { break; } mem[v0 + v3] += v2; }
//     return v2 < 0 ? -v2 : min(v2, 0xff);
//   }
#pragma once

#include "runtime.h"

enum { MOST_PARAMETERS = 3, MOST_VARIABLES = 16, MEMORY_WORDS = 256 };

typedef int64_t Number;

// Every operator is total, so the optimiser may move any of them anywhere. `a` and `b` are signed, and `ua` and `ub`
// are the same operands unsigned, for arithmetic that wraps.
// clang-format off
#define ARITHMETIC(X)                                     \
  X(ADD, ua + ub)                                         \
  X(SUBTRACT, ua - ub)                                    \
  X(MULTIPLY, ua * ub)                                    \
  X(DIVIDE, b == 0 ? 0 : b == -1 ? (Number)-ua : a / b)   \
  X(REMAINDER, b == 0 ? a : b == -1 ? 0 : a % b)          \
  X(AND, a & b)                                           \
  X(OR, a | b)                                            \
  X(XOR, a ^ b)                                           \
  X(SHIFT_LEFT, ua << (b & 63))                           \
  X(SHIFT_RIGHT, a >> (b & 63))                           \
  X(MINIMUM, a < b ? a : b)                               \
  X(MAXIMUM, a > b ? a : b)
// clang-format on

#define COMPARISONS(X) \
  X(EQUAL, a == b)     \
  X(UNEQUAL, a != b)   \
  X(LESS, a < b)       \
  X(AT_LEAST, a >= b)  \
  X(GREATER, a > b)    \
  X(AT_MOST, a <= b)

#define OPERATORS(X) ARITHMETIC(X) COMPARISONS(X)

// What a syntax node or an intermediate value does.
typedef enum {
#define NAME(name, result) name,
  OPERATORS(NAME)
#undef NAME
  // In both forms
  CONSTANT,
  LOAD,
  STORE,
  CALL,
  SELECT,
  RETURN,
  // In syntax trees only
  VARIABLE,
  BOTH,
  EITHER,
  ASSIGN,
  IF,
  WHILE,
  FOR,
  BREAK,
  CONTINUE,
  // In the intermediate form only
  PARAMETER,
  PHI,
  MULTIPLY_ADD,
  JUMP,
  BRANCH,
} Kind;

static inline bool is_operator(Kind kind) { return kind <= AT_MOST; }
static inline bool is_comparison(Kind kind) { return kind >= EQUAL && kind <= AT_MOST; }

// Each comparison is listed beside its opposite.
static inline Kind opposite_of(Kind comparison) { return EQUAL + ((comparison - EQUAL) ^ 1); }

__attribute__((always_inline)) static inline Number apply(Kind kind, Number a, Number b) {
  uint64_t ua = a, ub = b;
  switch (kind) {
#define CASE(name, result) \
  case name: return result;
    OPERATORS(CASE)
#undef CASE
  default: __builtin_unreachable();
  }
}

static inline int wrap_address(uint64_t address) { return address % MEMORY_WORDS; }

typedef struct Node {
  Kind kind;
  uint32_t assigned; // In a loop, a bit for each variable that it changes.
  Number number;     // A constant, or the index of a variable or a function.
  struct Node *parts[3];
  struct Node *next; // The following statement.
} Node;

typedef struct {
  int parameter_count, node_count;
  bool makes_calls;
  Node *body;
} Function;

extern Function *functions;

// generate.c
void prepare_generator(int most_functions);
const char *generate_program(int function_count);

// parse.c
void prepare_parser(int most_functions);
void start_parsing(const char *source);
const Function *parse_function(void);

// evaluate.c
Number evaluate_function(int function, const Number *arguments, Number *memory);
