// compiler: an optimising compiler for a small language (language.h), and an interpreter for its bytecode.
//
// Phases: for each of several programs of uneven size, write its source, compile it, check it, and run the
// bytecode. Every function goes through all the passes before the next one starts, so compiling cycles through
// more code than a first-level instruction cache holds.
// Check: the optimised bytecode and the plain syntax trees give the same results and leave the same memory.
#include "graph.h"
#include "machine.h"

enum { CHECKED_CALLS = 2, WORKING_CALLS = 16, DIGEST_FACTOR = 1000003 };

static const struct {
  int total_functions, largest_program;
} SIZES[] = {[TINY] = {38, 20}, [SMALL] = {1330, 200}, [REF] = {16000, 1500}};

static void clean_up(void) {
  tidy_graph();
  remove_dead_values();
}

static void optimise(void) {
  clean_up();
  propagate_known_bits();
  clean_up();
  simplify_values();
  forward_memory();
  convert_branches();
  clean_up();
  hoist_invariants();
  simplify_values();
  clean_up();
  verify_graph();
}

PHASE static void compile_program(const char *source, int function_count) {
  start_parsing(source);
  code_length = 0;
  for (int function = 0; function < function_count; function++) {
    lower_function(parse_function());
    optimise();
    select_instructions();
    remove_dead_values();
    emit_function(function, allocate_registers());
  }
}

typedef Number Runner(int function, const Number *arguments, Number *memory);

// Calls every function, and returns a digest of the results and of the memory that they leave.
PHASE static uint64_t exercise_program(Runner *run, int function_count, int calls_each, const Number *inputs) {
  Number memory[MEMORY_WORDS];
  memcpy(memory, inputs, sizeof memory);
  uint64_t digest = 0;
  for (int call = 0; call < function_count * calls_each; call++) {
    const Number *arguments = inputs + call % (MEMORY_WORDS - MOST_PARAMETERS);
    digest = digest * DIGEST_FACTOR + run(call / calls_each, arguments, memory);
  }
  for (int i = 0; i < MEMORY_WORDS; i++) digest = digest * DIGEST_FACTOR + memory[i];
  return digest;
}

PHASE static void check_program(int function_count, const Number *inputs) {
  uint64_t compiled = exercise_program(run_function, function_count, CHECKED_CALLS, inputs);
  uint64_t defined = exercise_program(evaluate_function, function_count, CHECKED_CALLS, inputs);
  check(compiled == defined, "the compiled program behaves differently from its source");
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("compiler", argc - 1, argv + 1);
  int largest = SIZES[scale].largest_program, total = SIZES[scale].total_functions;
  prepare_generator(largest);
  prepare_parser(largest);
  prepare_emitter(largest);
  Number inputs[MEMORY_WORDS];
  for (int i = 0; i < MEMORY_WORDS; i++) inputs[i] = random_between(-20, 100);

  int programs = 0, instructions = 0;
  for (int left = total; left > 0; programs++) {
    int function_count = min(left, random_between(largest / 8, largest));
    compile_program(generate_program(function_count), function_count);
    check_program(function_count, inputs);
    checksum_add(exercise_program(run_function, function_count, WORKING_CALLS, inputs));
    instructions += code_length;
    left -= function_count;
  }
  print("%d programs, %d functions compiled to %d instructions\n", programs, total, instructions);
  return 0;
}
