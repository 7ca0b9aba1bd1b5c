// Text to syntax trees: a lexer, a symbol table with scopes, and a precedence-climbing parser.
#include "language.h"

enum { NODES_PER_FUNCTION = 600, BUCKETS = 1024, LONGEST_NAME = 15 };

// A one-character symbol is its own token, and a two-character symbol is a PAIR.
enum {
  END = 0,
  NUMBER = 1,
  NAME,
  FN,
  VAR,
  IF_WORD,
  ELSE,
  WHILE_WORD,
  FOR_WORD,
  IN,
  BREAK_WORD,
  CONTINUE_WORD,
  RETURN_WORD,
  MEM,
  MIN,
  MAX
};
#define PAIR(first, second) ((first) << 8 | (second))

typedef struct Symbol {
  char name[LONGEST_NAME + 1];
  int token;
  enum { UNBOUND, NAMES_VARIABLE, NAMES_FUNCTION } binding;
  int index;
  struct Symbol *next_in_bucket;
} Symbol;

Function *functions;
static Function *function;
static Node *nodes, *next_node, *nodes_end;
static Symbol *buckets[BUCKETS], *scope[MOST_VARIABLES];
static int variable_count;
static uint32_t assigned;

// The lexer

static const char *cursor;
static int token;
static Number token_number;
static Symbol *token_symbol;

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return c >= 'a' && c <= 'z'; }

static Symbol *intern(const char *name, int length) {
  check(length <= LONGEST_NAME, "a name is too long");
  unsigned hash = 0;
  for (int i = 0; i < length; i++) hash = hash * 31 + name[i];
  Symbol **link = &buckets[hash % BUCKETS];
  while (*link && ((*link)->name[length] || memcmp((*link)->name, name, length))) link = &(*link)->next_in_bucket;
  if (!*link) {
    *link = NEW(Symbol, 1);
    memcpy((*link)->name, name, length);
    (*link)->token = NAME;
  }
  return *link;
}

static int read_number(void) {
  int base = cursor[0] == '0' && cursor[1] == 'x' ? 16 : 10;
  if (base == 16) cursor += 2;
  for (token_number = 0; is_digit(*cursor) || (base == 16 && *cursor >= 'a' && *cursor <= 'f'); cursor++)
    token_number = token_number * base + (is_digit(*cursor) ? *cursor - '0' : *cursor - 'a' + 10);
  return NUMBER;
}

static int read_token(void) {
  for (; *cursor == ' ' || *cursor == '\n' || *cursor == '#'; cursor++)
    if (*cursor == '#')
      while (cursor[1] && cursor[1] != '\n') cursor++;
  if (!*cursor) return END;
  if (is_digit(*cursor)) return read_number();
  if (is_letter(*cursor)) {
    const char *start = cursor;
    while (is_letter(*cursor) || is_digit(*cursor)) cursor++;
    token_symbol = intern(start, cursor - start);
    return token_symbol->token;
  }
  int pair = PAIR(cursor[0], cursor[1]);
  switch (pair) {
  case PAIR('<', '<'):
  case PAIR('>', '>'):
  case PAIR('<', '='):
  case PAIR('>', '='):
  case PAIR('=', '='):
  case PAIR('!', '='):
  case PAIR('&', '&'):
  case PAIR('|', '|'):
  case PAIR('+', '='):
  case PAIR('-', '='):
  case PAIR('^', '='):
  case PAIR('.', '.'): cursor += 2; return pair;
  default: return *cursor++;
  }
}

static bool accept(int wanted) {
  if (token != wanted) return false;
  token = read_token();
  return true;
}

static void expect(int wanted) { check(accept(wanted), "syntax error"); }

static Symbol *expect_name(void) {
  Symbol *symbol = token_symbol;
  expect(NAME);
  return symbol;
}

// Scopes and nodes

static int declare_variable(Symbol *symbol) {
  check(symbol->binding == UNBOUND && variable_count < MOST_VARIABLES, "a variable cannot be declared");
  symbol->binding = NAMES_VARIABLE;
  scope[variable_count] = symbol;
  return symbol->index = variable_count++;
}

static void close_scope(int outer_count) {
  while (variable_count > outer_count) scope[--variable_count]->binding = UNBOUND;
}

static Node *new_node(Kind kind, Number number, Node *first, Node *second) {
  check(next_node < nodes_end, "the program has too many nodes");
  function->node_count++;
  *next_node = (Node){.kind = kind, .number = number, .parts = {first, second}};
  return next_node++;
}

static Node *literal(Number number) { return new_node(CONSTANT, number, NULL, NULL); }

// Expressions

static Node *parse_expression(void);

static Node *parse_until(int closer) {
  Node *expression = parse_expression();
  expect(closer);
  return expression;
}

static Node *parse_arguments(Node *call, int count) {
  expect('(');
  for (int i = 0; i < count; i++) call->parts[i] = parse_until(i + 1 < count ? ',' : ')');
  return call;
}

static Node *parse_operand(void) {
  Number number = token_number;
  if (accept(NUMBER)) return literal(number);
  if (accept('(')) return parse_until(')');
  if (accept('-')) return new_node(SUBTRACT, 0, literal(0), parse_operand());
  if (accept('~')) return new_node(XOR, 0, parse_operand(), literal(-1));
  if (accept('!')) return new_node(EQUAL, 0, parse_operand(), literal(0));
  if (accept(MIN)) return parse_arguments(new_node(MINIMUM, 0, NULL, NULL), 2);
  if (accept(MAX)) return parse_arguments(new_node(MAXIMUM, 0, NULL, NULL), 2);
  if (accept(MEM)) {
    expect('[');
    return new_node(LOAD, 0, parse_until(']'), NULL);
  }
  const Symbol *symbol = expect_name();
  check(symbol->binding != UNBOUND, "a name is not declared");
  if (symbol->binding == NAMES_VARIABLE) return new_node(VARIABLE, symbol->index, NULL, NULL);
  function->makes_calls = true;
  return parse_arguments(new_node(CALL, symbol->index, NULL, NULL), functions[symbol->index].parameter_count);
}

typedef struct {
  Kind kind;
  int precedence;
} Infix;

static Infix infix_for(int symbol) {
  switch (symbol) {
  case PAIR('|', '|'): return (Infix){EITHER, 1};
  case PAIR('&', '&'): return (Infix){BOTH, 2};
  case PAIR('=', '='): return (Infix){EQUAL, 3};
  case PAIR('!', '='): return (Infix){UNEQUAL, 3};
  case PAIR('<', '='): return (Infix){AT_MOST, 3};
  case PAIR('>', '='): return (Infix){AT_LEAST, 3};
  case '<': return (Infix){LESS, 3};
  case '>': return (Infix){GREATER, 3};
  case '|': return (Infix){OR, 4};
  case '^': return (Infix){XOR, 5};
  case '&': return (Infix){AND, 6};
  case PAIR('<', '<'): return (Infix){SHIFT_LEFT, 7};
  case PAIR('>', '>'): return (Infix){SHIFT_RIGHT, 7};
  case '+': return (Infix){ADD, 8};
  case '-': return (Infix){SUBTRACT, 8};
  case '*': return (Infix){MULTIPLY, 9};
  case '/': return (Infix){DIVIDE, 9};
  case '%': return (Infix){REMAINDER, 9};
  default: return (Infix){.precedence = 0};
  }
}

static Node *parse_tighter_than(int precedence) {
  Node *left = parse_operand();
  for (Infix infix; (infix = infix_for(token)).precedence > precedence;) {
    accept(token);
    left = new_node(infix.kind, 0, left, parse_tighter_than(infix.precedence));
  }
  return left;
}

static Node *parse_expression(void) {
  Node *condition = parse_tighter_than(0);
  if (!accept('?')) return condition;
  Node *choice = new_node(SELECT, 0, condition, parse_until(':'));
  choice->parts[2] = parse_expression();
  return choice;
}

// Statements

static Node *parse_block(void);

static Node *parse_assignment(void) {
  Node *target = parse_operand();
  int symbol = token;
  accept(token);
  Node *value = parse_until(';');
  if (symbol != '=') {
    Infix infix = infix_for(symbol >> 8);
    check(infix.precedence > 0, "syntax error");
    value = new_node(infix.kind, 0, target, value);
  }
  if (target->kind == LOAD) return new_node(STORE, 0, target->parts[0], value);
  check(target->kind == VARIABLE, "only variables and elements can be assigned");
  assigned |= 1 << target->number;
  return new_node(ASSIGN, target->number, value, NULL);
}

static Node *parse_loop_body(Node *loop) {
  uint32_t assigned_before = assigned;
  assigned = loop->kind == FOR ? 1 << loop->number : 0;
  loop->parts[2] = parse_block();
  loop->assigned = assigned;
  assigned |= assigned_before;
  return loop;
}

static Node *parse_for(void) {
  Symbol *counter = expect_name();
  expect(IN);
  Node *first = parse_until(PAIR('.', '.')), *limit = parse_expression();
  Node *loop = parse_loop_body(new_node(FOR, declare_variable(counter), first, limit));
  close_scope(loop->number);
  return loop;
}

static Node *parse_statement(void) {
  if (accept(VAR)) {
    Symbol *symbol = expect_name();
    expect('=');
    Node *value = parse_until(';');
    return new_node(ASSIGN, declare_variable(symbol), value, NULL);
  }
  if (accept(IF_WORD)) {
    Node *condition = parse_expression(), *statement = new_node(IF, 0, condition, parse_block());
    if (accept(ELSE)) statement->parts[2] = parse_block();
    return statement;
  }
  if (accept(WHILE_WORD)) return parse_loop_body(new_node(WHILE, 0, parse_expression(), NULL));
  if (accept(FOR_WORD)) return parse_for();
  if (accept(RETURN_WORD)) return new_node(RETURN, 0, parse_until(';'), NULL);
  if (token != BREAK_WORD && token != CONTINUE_WORD) return parse_assignment();
  Node *jump = new_node(token == BREAK_WORD ? BREAK : CONTINUE, 0, NULL, NULL);
  accept(token);
  expect(';');
  return jump;
}

static Node *parse_block(void) {
  int outer_count = variable_count;
  Node *first = NULL;
  expect('{');
  for (Node **link = &first; !accept('}'); link = &(*link)->next) *link = parse_statement();
  close_scope(outer_count);
  return first;
}

PHASE const Function *parse_function(void) {
  *function = (Function){0};
  expect(FN);
  Symbol *name = expect_name();
  expect('(');
  do declare_variable(expect_name());
  while (accept(','));
  expect(')');
  function->parameter_count = variable_count;
  function->body = parse_block();
  close_scope(0);
  name->binding = NAMES_FUNCTION;
  name->index = function - functions;
  return function++;
}

void start_parsing(const char *source) {
  function = functions;
  next_node = nodes;
  cursor = source;
  token = read_token();
}

void prepare_parser(int most_functions) {
  static const char *const KEYWORDS[] = {[FN] = "fn",
                                         [VAR] = "var",
                                         [IF_WORD] = "if",
                                         [ELSE] = "else",
                                         [WHILE_WORD] = "while",
                                         [FOR_WORD] = "for",
                                         [IN] = "in",
                                         [BREAK_WORD] = "break",
                                         [CONTINUE_WORD] = "continue",
                                         [RETURN_WORD] = "return",
                                         [MEM] = "mem",
                                         [MIN] = "min",
                                         [MAX] = "max"};
  for (int keyword = FN; keyword <= MAX; keyword++)
    intern(KEYWORDS[keyword], strlen(KEYWORDS[keyword]))->token = keyword;
  functions = NEW(Function, most_functions);
  nodes = NEW(Node, most_functions * NODES_PER_FUNCTION);
  nodes_end = nodes + most_functions * NODES_PER_FUNCTION;
}
