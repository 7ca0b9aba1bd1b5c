// Runs syntax trees directly. This is the definition of the language, against which compiled code is checked.
#include "language.h"

typedef struct {
  Number variables[MOST_VARIABLES], result;
  Number *memory;
} Frame;

typedef enum { FINISHED, BROKE, CONTINUED, RETURNED } Outcome;

static Number evaluate(const Node *node, Frame *frame) {
  Node *const *parts = node->parts;
  switch (node->kind) {
  case CONSTANT: return node->number;
  case VARIABLE: return frame->variables[node->number];
  case LOAD: return frame->memory[wrap_address(evaluate(parts[0], frame))];
  case BOTH: return evaluate(parts[0], frame) && evaluate(parts[1], frame);
  case EITHER: return evaluate(parts[0], frame) || evaluate(parts[1], frame);
  case SELECT: return evaluate(parts[evaluate(parts[0], frame) ? 1 : 2], frame);
  case CALL: {
    Number arguments[MOST_PARAMETERS] = {0};
    for (int i = 0; i < MOST_PARAMETERS && parts[i]; i++) arguments[i] = evaluate(parts[i], frame);
    return evaluate_function(node->number, arguments, frame->memory);
  }
  default: {
    Number left = evaluate(parts[0], frame);
    return apply(node->kind, left, evaluate(parts[1], frame));
  }
  }
}

static Outcome execute(const Node *statement, Frame *frame);

static Outcome execute_loop(const Node *loop, Frame *frame) {
  Number *counter = &frame->variables[loop->number], limit = 0;
  if (loop->kind == FOR) {
    *counter = evaluate(loop->parts[0], frame);
    limit = evaluate(loop->parts[1], frame);
  }
  while (loop->kind == FOR ? *counter < limit : evaluate(loop->parts[0], frame)) {
    Outcome outcome = execute(loop->parts[2], frame);
    if (outcome == RETURNED) return RETURNED;
    if (outcome == BROKE) break;
    if (loop->kind == FOR) ++*counter;
  }
  return FINISHED;
}

static Outcome execute(const Node *statement, Frame *frame) {
  Outcome outcome = FINISHED;
  for (; statement && outcome == FINISHED; statement = statement->next) {
    Node *const *parts = statement->parts;
    switch (statement->kind) {
    case ASSIGN: frame->variables[statement->number] = evaluate(parts[0], frame); break;
    case STORE: {
      int address = wrap_address(evaluate(parts[0], frame));
      frame->memory[address] = evaluate(parts[1], frame);
      break;
    }
    case IF: outcome = execute(parts[evaluate(parts[0], frame) ? 1 : 2], frame); break;
    case BREAK: return BROKE;
    case CONTINUE: return CONTINUED;
    case RETURN: frame->result = evaluate(parts[0], frame); return RETURNED;
    default: outcome = execute_loop(statement, frame);
    }
  }
  return outcome;
}

PHASE Number evaluate_function(int function, const Number *arguments, Number *memory) {
  Frame frame;
  frame.memory = memory;
  for (int i = 0; i < MOST_PARAMETERS; i++) frame.variables[i] = arguments[i];
  return execute(functions[function].body, &frame) == RETURNED ? frame.result : 0;
}
