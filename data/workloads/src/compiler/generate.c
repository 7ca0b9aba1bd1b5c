// Writes random programs as text. They always end: loops are counted, and a function calls only earlier ones that
// are cheap enough.
#include "language.h"

enum { BYTES_PER_FUNCTION = 4000, DEEPEST_NESTING = 3, MOST_TRIPS = 7, CALL_BUDGET = 400, RECENT_FUNCTIONS = 24 };

typedef struct {
  int parameter_count, cost;
} Signature;

static char *source, *cursor, *source_end;
static Signature *signatures;
static int function, variable_count;
static uint32_t counters; // A bit for each variable that drives a loop, and so must not be assigned.
static int repeats;       // How often the code being written runs in one call, at most.

void prepare_generator(int most_functions) {
  source = NEW(char, most_functions *BYTES_PER_FUNCTION);
  source_end = source + most_functions * BYTES_PER_FUNCTION - 1;
  signatures = NEW(Signature, most_functions);
}

static void put(const char *text) {
  char *to = cursor;
  while (*text && to < source_end) *to++ = *text++;
  cursor = to;
}

static void put_number(const char *prefix, unsigned number, unsigned base) {
  char digits[12], *first = digits + sizeof digits;
  *--first = '\0';
  do *--first = "0123456789abcdef"[number % base];
  while (number /= base);
  put(prefix);
  put(first);
}

static void put_variable(int variable) { put_number("v", variable, 10); }

static void write_expression(int depth);

static void write_between(const char *before, int depth, const char *after) {
  put(before);
  write_expression(depth);
  put(after);
}

static void write_constant(void) {
  switch (random_below(6)) {
  case 0: put_number("0x", (2 << random_below(16)) - 1, 16); break;
  case 1: put_number("", 1 << random_below(8), 10); break;
  case 2: put_number("", random_below(1000), 10); break;
  default: put_number("", random_below(8), 10);
  }
}

static void write_element(void) {
  put("mem[");
  put_variable(random_skewed(variable_count));
  if (random_percent(50)) put_number(" + ", random_below(3), 10);
  put("]");
}

static void write_condition(int depth) {
  static const char *const RELATIONS[] = {" < ", " > ", " == ", " != ", " <= ", " >= "};
  if (depth > 0 && random_percent(25)) {
    put(random_percent(25) ? "!(" : "(");
    write_condition(depth - 1);
    put(random_percent(50) ? " && " : " || ");
    write_condition(depth - 1);
    put(")");
    return;
  }
  write_between("(", depth, ")");
  put(RELATIONS[random_below(LENGTH(RELATIONS))]);
  write_expression(0);
}

static void write_call(int depth) {
  int callee = function - random_between(1, RECENT_FUNCTIONS);
  if (callee < 0 || signatures[function].cost + repeats * signatures[callee].cost > CALL_BUDGET) {
    write_element();
    return;
  }
  signatures[function].cost += repeats * signatures[callee].cost;
  put_number("f", callee, 10);
  for (int i = 0; i < signatures[callee].parameter_count; i++) write_between(i ? ", " : "(", depth, "");
  put(")");
}

static void write_expression(int depth) {
  static const char *const SYMBOLS[] = {" + ", " - ", " * ", " & ", " ^ ", " | ", " + ", " >> ", " << ", " / ", " % "};
  switch (depth <= 0 ? random_below(3) : random_below(16)) {
  case 0: write_constant(); break;
  case 1:
  case 2: put_variable(random_below(variable_count)); break;
  case 3: write_element(); break;
  case 4: write_call(depth - 1); break;
  case 5: write_between(random_percent(60) ? "-(" : "~(", depth - 1, ")"); break;
  case 6:
    write_between(random_percent(50) ? "min(" : "max(", depth - 1, ", ");
    write_between("", depth - 1, ")");
    break;
  case 7:
    put("(");
    write_condition(depth - 1);
    write_between(" ? ", depth - 1, " : ");
    write_between("", depth - 1, ")");
    break;
  default: write_between("(", depth - 1, SYMBOLS[random_below(LENGTH(SYMBOLS))]); write_between("", depth - 2, ")");
  }
}

static void write_statements(int count, int nesting, bool in_loop);

static void write_loop(int nesting) {
  int counter = variable_count, trips = random_between(2, MOST_TRIPS);
  if (random_percent(65)) {
    put_number("for v", counter, 10);
    put_number(" in 0 .. ", trips, 10);
    if (random_percent(30)) write_between(" & ", 0, "");
    put(" {\n");
  } else {
    put_number("var v", counter, 10);
    write_between(" = ", 1, "");
    put_number(" & ", trips, 10);
    put_number(";\nwhile (v", counter, 10);
    put_number(" > 0) {\nv", counter, 10);
    put(" -= 1;\n");
  }
  variable_count++;
  counters |= 1 << counter;
  repeats *= trips;
  write_statements(random_between(1, 3), nesting + 1, true);
  repeats /= trips;
  counters &= ~(1 << counter);
  variable_count--;
  put("}\n");
}

static void write_if(int nesting, bool in_loop) {
  put("if (");
  write_condition(1);
  put(") {\n");
  write_statements(random_between(1, 2), nesting + 1, in_loop);
  if (in_loop && random_percent(30)) put(random_percent(50) ? "break;\n" : "continue;\n");
  else if (random_percent(10)) write_between("return ", 1, "; # early\n");
  if (random_percent(40)) {
    put("} else {\n");
    write_statements(1, nesting + 1, in_loop);
  }
  put("}\n");
}

static void write_statements(int count, int nesting, bool in_loop) {
  static const char *const ASSIGNMENTS[] = {" = ", " += ", " ^= ", " -= "};
  int outer_variables = variable_count;
  for (; count > 0; count--) {
    int choice = random_below(nesting < DEEPEST_NESTING ? 10 - nesting : 6), target = random_below(variable_count);
    bool has_room = variable_count < MOST_VARIABLES / 2;
    signatures[function].cost += repeats;
    if (choice == 6 || choice == 8) {
      write_if(nesting, in_loop);
    } else if (choice > 6) {
      // The braces end the scope of a while loop's counter.
      put("if (1) {\n");
      write_loop(nesting);
      put("}\n");
    } else if (choice < 2 && has_room) {
      put_number("var v", variable_count, 10);
      write_between(" = ", 2, ";\n");
      variable_count++;
    } else {
      if (choice >= 4 || counters >> target & 1) write_element();
      else put_variable(target);
      write_between(ASSIGNMENTS[random_below(LENGTH(ASSIGNMENTS))], 2, ";\n");
    }
  }
  if (nesting > 0) variable_count = outer_variables;
}

PHASE const char *generate_program(int function_count) {
  cursor = source;
  for (function = 0; function < function_count; function++) {
    variable_count = random_between(1, MOST_PARAMETERS);
    signatures[function] = (Signature){variable_count, 1};
    repeats = 1;
    put_number("fn f", function, 10);
    for (int i = 0; i < variable_count; i++) put_number(i ? ", v" : "(v", i, 10);
    put(") {\n");
    write_statements(random_below(8), 0, false);
    write_between("return ", 2, "");
    for (int i = 0; i < variable_count; i++) put_number(" + v", i, 10);
    put(";\n}\n");
  }
  check(cursor < source_end, "the program is too long");
  *cursor = '\0';
  return source;
}
