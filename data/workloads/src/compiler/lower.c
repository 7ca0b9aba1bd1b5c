// Syntax trees to the graph. The language is structured, so single assignment comes from carrying the current value
// of every variable along each path. Small functions are inlined and short counted loops unrolled on the way.
#include "graph.h"

enum { LARGEST_INLINED = 60, MOST_UNROLLED_TRIPS = 3, RESULT = MOST_VARIABLES };

// A place that control can reach, unless `block` is NULL.
typedef struct {
  Block *block;
  Value *variables[MOST_VARIABLES + 1];
} Path;

// Where the paths that leave a statement early are gathered.
typedef struct {
  Path *breaks, *continues, *returns;
} Exits;

static Value *append(Path *path, Kind kind, Value *first, Value *second) {
  return insert(new_value(kind, first, second), path->block, NULL);
}

static void jump(Path *path, Block *target) {
  append(path, JUMP, NULL, NULL);
  add_edge(path->block, target);
}

// Leads `from` into `into`, and ends it.
static void merge(Path *into, Path *from) {
  if (!from->block) return;
  if (into->block) {
    Block *join = new_block();
    jump(into, join);
    jump(from, join);
    into->block = join;
    for (int i = 0; i <= RESULT; i++) {
      Value *a = into->variables[i], *b = from->variables[i];
      if (a != b) into->variables[i] = a && b ? append(into, PHI, a, b) : NULL;
    }
  } else {
    *into = *from;
  }
  from->block = NULL;
}

// Continues `path` where the condition holds, and starts `otherwise` where it does not.
static void branch(Path *path, Value *condition, Path *otherwise) {
  Block *source = path->block;
  append(path, BRANCH, condition, NULL);
  *otherwise = *path;
  add_edge(source, path->block = new_block());
  add_edge(source, otherwise->block = new_block());
}

static Value *lower_expression(const Node *node, Path *path);
static void lower_statements(const Node *statement, Path *path, Exits exits);

static void lower_condition(const Node *node, Path *path, Path *otherwise) {
  Path second;
  if (node->kind == BOTH) {
    lower_condition(node->parts[0], path, otherwise);
    lower_condition(node->parts[1], path, &second);
    merge(otherwise, &second);
  } else if (node->kind == EITHER) {
    lower_condition(node->parts[0], path, &second);
    lower_condition(node->parts[1], &second, otherwise);
    merge(path, &second);
  } else {
    branch(path, lower_expression(node, path), otherwise);
  }
}

static void lower_return(Path *path, Value *result, Path *returns) {
  Path leaving = {path->block, {[RESULT] = result}};
  merge(returns, &leaving);
  path->block = NULL;
}

// Lowers a function's body from the path's block on, and returns its result.
static Value *lower_body(const Function *function, Value *const *arguments, Path *path) {
  Path inside = {.block = path->block}, returns = {0};
  for (int i = 0; i < function->parameter_count; i++) inside.variables[i] = arguments[i];
  lower_statements(function->body, &inside, (Exits){.returns = &returns});
  lower_return(&inside, constant(0), &returns);
  path->block = returns.block;
  return returns.variables[RESULT];
}

static Value *lower_call(const Node *node, Path *path) {
  const Function *callee = &functions[node->number];
  Value *arguments[MOST_PARAMETERS] = {0};
  for (int i = 0; i < callee->parameter_count; i++) arguments[i] = lower_expression(node->parts[i], path);
  if (callee->node_count <= LARGEST_INLINED && !callee->makes_calls) return lower_body(callee, arguments, path);
  Value *call = append(path, CALL, arguments[0], arguments[1]);
  call->operands[2] = arguments[2];
  call->number = node->number;
  return call;
}

// Covers `&&` and `||` too, as choices between one and zero.
static Value *lower_choice(const Node *node, Path *path) {
  bool is_select = node->kind == SELECT;
  Path otherwise;
  lower_condition(is_select ? node->parts[0] : node, path, &otherwise);
  path->variables[RESULT] = is_select ? lower_expression(node->parts[1], path) : constant(1);
  otherwise.variables[RESULT] = is_select ? lower_expression(node->parts[2], &otherwise) : constant(0);
  merge(path, &otherwise);
  return path->variables[RESULT];
}

static Value *lower_expression(const Node *node, Path *path) {
  switch (node->kind) {
  case CONSTANT: return constant(node->number);
  case VARIABLE: return path->variables[node->number];
  case LOAD: return append(path, LOAD, lower_expression(node->parts[0], path), NULL);
  case CALL: return lower_call(node, path);
  case SELECT:
  case BOTH:
  case EITHER: return lower_choice(node, path);
  default: {
    Value *left = lower_expression(node->parts[0], path), *right = lower_expression(node->parts[1], path);
    return append(path, node->kind, left, right);
  }
  }
}

static void lower_iteration(const Node *loop, Path *path, Path *breaks, Path *returns) {
  Path continues = {0};
  lower_statements(loop->parts[2], path, (Exits){breaks, &continues, returns});
  merge(path, &continues);
  if (loop->kind == FOR && path->block)
    path->variables[loop->number] = append(path, ADD, path->variables[loop->number], constant(1));
}

static bool try_unrolling(const Node *loop, Value *first, Value *limit, Path *path, Path *returns) {
  if (!is_constant(first) || !is_constant(limit) || limit->number - first->number > MOST_UNROLLED_TRIPS) return false;
  Path breaks = {0};
  for (Number trip = first->number; trip < limit->number && path->block; trip++)
    lower_iteration(loop, path, &breaks, returns);
  merge(path, &breaks);
  return true;
}

static void lower_loop(const Node *loop, Path *path, Path *returns) {
  Value *limit = NULL, *phis[MOST_VARIABLES];
  if (loop->kind == FOR) {
    Value *first = path->variables[loop->number] = lower_expression(loop->parts[0], path);
    limit = lower_expression(loop->parts[1], path);
    if (try_unrolling(loop, first, limit, path, returns)) return;
  }
  Block *header = new_block();
  jump(path, header);
  path->block = header;
  for (int i = 0; i < MOST_VARIABLES; i++) {
    bool changes = loop->assigned >> i & 1 && path->variables[i];
    phis[i] = changes ? path->variables[i] = append(path, PHI, path->variables[i], NULL) : NULL;
  }

  Path breaks;
  if (loop->kind == FOR) branch(path, append(path, LESS, path->variables[loop->number], limit), &breaks);
  else lower_condition(loop->parts[0], path, &breaks);
  lower_iteration(loop, path, &breaks, returns);
  if (path->block) {
    jump(path, header);
    for (int i = 0; i < MOST_VARIABLES; i++)
      if (phis[i]) phis[i]->operands[1] = path->variables[i];
  }
  *path = breaks;
}

static void lower_statements(const Node *statement, Path *path, Exits exits) {
  for (; statement && path->block; statement = statement->next) {
    Node *const *parts = statement->parts;
    switch (statement->kind) {
    case ASSIGN: path->variables[statement->number] = lower_expression(parts[0], path); break;
    case STORE: {
      Value *address = lower_expression(parts[0], path);
      append(path, STORE, address, lower_expression(parts[1], path));
      break;
    }
    case IF: {
      Path otherwise;
      lower_condition(parts[0], path, &otherwise);
      lower_statements(parts[1], path, exits);
      lower_statements(parts[2], &otherwise, exits);
      merge(path, &otherwise);
      break;
    }
    case BREAK: merge(exits.breaks, path); break;
    case CONTINUE: merge(exits.continues, path); break;
    case RETURN: lower_return(path, lower_expression(parts[0], path), exits.returns); break;
    default: lower_loop(statement, path, exits.returns);
    }
  }
}

PHASE void lower_function(const Function *function) {
  Path path = {.block = start_graph()};
  Value *parameters[MOST_PARAMETERS];
  for (int i = 0; i < function->parameter_count; i++) {
    parameters[i] = append(&path, PARAMETER, NULL, NULL);
    parameters[i]->number = i;
  }
  append(&path, RETURN, lower_body(function, parameters, &path), NULL);
  order_blocks();
}
