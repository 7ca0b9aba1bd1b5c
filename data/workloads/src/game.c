// game: plays Reversi against itself with alpha-beta search, iterative deepening and a transposition table.
//
// Phases: one iteration for each move of one game. Their lengths are very uneven: they follow the number of legal
// moves, and the first search that reaches the end of the game is far longer than the rest.
// Check: a referee with its own board (bit masks, where the search uses squares) replays every move; shallow
// searches equal plain minimax; and the game ends with the score that the first exact search foretold.
#include "runtime.h"

enum { EMPTY = 0, BLACK = 1, WHITE = -1, BORDER = 2 };

enum {
  ROW = 10, // The 8 by 8 board has a border, so that a scan stops without testing coordinates.
  SQUARES = ROW * ROW,
  PASS = 0,
  MOST_MOVES = 40,
  MOST_FLIPS = 20,
  DISC_VALUE = 1000, // A disc at the end of the game outweighs any judgement of position.
  INFINITE = 100 * DISC_VALUE,
  MOBILITY_VALUE = 8,
  RANDOM_OPENING_MOVES = 8,
  MOVES_PER_MINIMAX_CHECK = 16,
  MINIMAX_DEPTH = 2,
};

static const struct {
  int depth, exact_from_empties, table_entries;
} SIZES[] = {[TINY] = {1, 7, 1 << 10}, [SMALL] = {4, 13, 1 << 12}, [REF] = {6, 17, 1 << 13}};

static const int DIRECTIONS[] = {-ROW - 1, -ROW, -ROW + 1, -1, 1, ROW - 1, ROW, ROW + 1};

// One quarter of the board: corners are prizes, and the squares that open them are traps.
static const int QUARTER_VALUES[4][4] = {{90, -15, 10, 6}, {-15, -35, -3, -2}, {10, -3, 2, 1}, {6, -2, 1, 0}};

static int8_t board[SQUARES];
static int square_value[SQUARES];
static uint8_t next_empty[SQUARES], previous_empty[SQUARES]; // A ring through PASS, best squares first.
static int empties, black_lead, black_position;
static uint64_t hash, black_key[SQUARES], white_key[SQUARES], white_to_move_key;
static long nodes;

// The board

typedef struct {
  int square, flip_count;
  uint8_t flips[MOST_FLIPS];
} Move;

static uint64_t random_key(void) {
  uint64_t high = random_bits();
  return high << 32 | random_bits();
}

// Adds a disc to the running totals (sign 1), or takes it out of them (sign -1).
static inline void account_for(int square, int colour, int sign) {
  black_lead += sign * colour;
  black_position += sign * colour * square_value[square];
  hash ^= colour == BLACK ? black_key[square] : white_key[square];
}

static void put_disc(int square, int colour) {
  board[square] = colour;
  account_for(square, colour, 1);
  next_empty[previous_empty[square]] = next_empty[square];
  previous_empty[next_empty[square]] = previous_empty[square];
  empties--;
}

static void lift_disc(int square) {
  account_for(square, board[square], -1);
  board[square] = EMPTY;
  next_empty[previous_empty[square]] = previous_empty[next_empty[square]] = square;
  empties++;
}

static inline void flip_disc(int square) {
  account_for(square, board[square], -1);
  board[square] = -board[square];
  account_for(square, board[square], 1);
}

static int square_at(int row, int column) { return (row + 1) * ROW + column + 1; }

static void set_up_board(void) {
  memset(board, BORDER, sizeof board);
  for (int row = 0; row < 8; row++)
    for (int column = 0; column < 8; column++) {
      int square = square_at(row, column), before = PASS;
      board[square] = EMPTY;
      square_value[square] = QUARTER_VALUES[min(row, 7 - row)][min(column, 7 - column)];
      black_key[square] = random_key();
      white_key[square] = random_key();
      while (next_empty[before] && square_value[next_empty[before]] >= square_value[square])
        before = next_empty[before];
      next_empty[square] = next_empty[before];
      previous_empty[square] = before;
      next_empty[before] = previous_empty[next_empty[square]] = square;
      empties++;
    }
  white_to_move_key = random_key();
  for (int row = 3; row <= 4; row++)
    for (int column = 3; column <= 4; column++) put_disc(square_at(row, column), row == column ? WHITE : BLACK);
}

static inline bool captures_towards(int square, int step, int colour) {
  if (board[square += step] != -colour) return false;
  while (board[square] == -colour) square += step;
  return board[square] == colour;
}

static int list_moves(int colour, uint8_t *squares) {
  int count = 0;
  for (int square = next_empty[PASS]; square != PASS; square = next_empty[square])
    for (int direction = 0; direction < LENGTH(DIRECTIONS); direction++)
      if (captures_towards(square, DIRECTIONS[direction], colour)) {
        squares[count++] = square;
        break;
      }
  return count;
}

static int count_moves(int colour) {
  uint8_t squares[MOST_MOVES];
  return list_moves(colour, squares);
}

static void make_move(Move *move, int square, int colour) {
  move->square = square;
  move->flip_count = 0;
  for (int direction = 0; direction < LENGTH(DIRECTIONS); direction++) {
    int step = DIRECTIONS[direction];
    if (!captures_towards(square, step, colour)) continue;
    for (int captured = square + step; board[captured] != colour; captured += step) {
      flip_disc(captured);
      move->flips[move->flip_count++] = captured;
    }
  }
  put_disc(square, colour);
}

static void undo_move(const Move *move) {
  lift_disc(move->square);
  for (int i = 0; i < move->flip_count; i++) flip_disc(move->flips[i]);
}

// The search

typedef struct {
  uint64_t key;
  int lower, upper;
  uint8_t depth, best_square;
} Entry;

static Entry *table;
static int table_entries;

static int final_score(int colour) { return colour * black_lead * DISC_VALUE; }

static int evaluate(int colour) {
  if (empties == 0) return final_score(colour);
  return colour * black_position + MOBILITY_VALUE * (count_moves(colour) - count_moves(-colour));
}

// Returns the value of the position if it lies between alpha and beta, and a bound beyond them if not.
PHASE static int search(int colour, int depth, int alpha, int beta, int *best_square) {
  nodes++;
  if (depth == 0) return evaluate(colour);

  uint64_t key = colour == WHITE ? hash ^ white_to_move_key : hash;
  Entry *entry = &table[key & (table_entries - 1)];
  int hint = entry->key == key ? entry->best_square : PASS;
  // Deeper results would be better play, but would no longer equal minimax.
  if (hint != PASS && entry->depth == depth) {
    *best_square = hint;
    if (entry->lower >= beta || entry->lower == entry->upper) return entry->lower;
    if (entry->upper <= alpha) return entry->upper;
  }

  uint8_t squares[MOST_MOVES];
  int count = list_moves(colour, squares), reply;
  if (count == 0) return count_moves(-colour) ? -search(-colour, depth, -beta, -alpha, &reply) : final_score(colour);
  for (int i = 1; i < count; i++)
    if (squares[i] == hint) SWAP(squares[0], squares[i]);

  int best = -INFINITE;
  for (int i = 0; i < count && best < beta; i++) {
    Move move;
    make_move(&move, squares[i], colour);
    int value = -search(-colour, depth - 1, -beta, -max(alpha, best), &reply);
    undo_move(&move);
    if (value > best) {
      best = value;
      *best_square = squares[i];
    }
  }
  *entry = (Entry){key, best > alpha ? best : -INFINITE, best < beta ? best : INFINITE, depth, *best_square};
  return best;
}

PHASE static int minimax(int colour, int depth) {
  if (depth == 0) return evaluate(colour);
  uint8_t squares[MOST_MOVES];
  int count = list_moves(colour, squares), best = -INFINITE;
  if (count == 0) return count_moves(-colour) ? -minimax(-colour, depth) : final_score(colour);
  for (int i = 0; i < count; i++) {
    Move move;
    make_move(&move, squares[i], colour);
    best = max(best, -minimax(-colour, depth - 1));
    undo_move(&move);
  }
  return best;
}

// The referee

static uint64_t referee_black = 0x0000000810000000, referee_white = 0x0000001008000000;

static uint64_t shift_discs(uint64_t discs, int rows, int columns) {
  const uint64_t FIRST_COLUMN = 0x0101010101010101;
  if (columns) discs = columns > 0 ? discs << 1 & ~FIRST_COLUMN : (discs & ~FIRST_COLUMN) >> 1;
  return rows > 0 ? discs << 8 : rows < 0 ? discs >> 8 : discs;
}

PHASE static void referee_move(int square, int colour) {
  uint64_t *own = colour == BLACK ? &referee_black : &referee_white;
  uint64_t *other = colour == BLACK ? &referee_white : &referee_black;
  uint64_t placed = 1ul << ((square / ROW - 1) * 8 + square % ROW - 1), captured = 0;
  for (int rows = -1; rows <= 1; rows++)
    for (int columns = -1; columns <= 1; columns++) {
      uint64_t line = 0, next = shift_discs(placed, rows, columns);
      for (; next & *other & ~placed; next = shift_discs(next, rows, columns)) line |= next;
      if (next & *own) captured |= line;
    }
  check(captured && !(placed & (*own | *other)), "an illegal move was played");
  *own |= placed | captured;
  *other &= ~captured;
  for (int bit = 0; bit < 64; bit++)
    check(board[square_at(bit / 8, bit % 8)] == (int)(referee_black >> bit & 1) - (int)(referee_white >> bit & 1),
          "the referee's board differs");
}

// The game

static int foretold_score = INFINITE; // For black.

PHASE static int choose_move(int colour, Scale scale) {
  int square = PASS;
  if (empties % MOVES_PER_MINIMAX_CHECK == 0)
    check(search(colour, MINIMAX_DEPTH, -INFINITE, INFINITE, &square) == minimax(colour, MINIMAX_DEPTH),
          "alpha-beta differs from minimax");
  for (int depth = 1; depth <= min(empties, SIZES[scale].depth); depth++)
    search(colour, depth, -INFINITE, INFINITE, &square);
  if (empties <= SIZES[scale].exact_from_empties) {
    int score = colour * search(colour, empties, -INFINITE, INFINITE, &square);
    if (foretold_score == INFINITE) foretold_score = score;
  }
  return square;
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("game", argc - 1, argv + 1);
  table_entries = SIZES[scale].table_entries;
  table = NEW(Entry, table_entries);
  set_up_board();

  int moves = 0;
  for (int colour = BLACK, passes = 0; passes < 2; colour = -colour) {
    uint8_t squares[MOST_MOVES];
    int count = list_moves(colour, squares);
    passes = count ? 0 : passes + 1;
    if (count == 0) continue;
    int square = moves++ < RANDOM_OPENING_MOVES ? squares[random_below(count)] : choose_move(colour, scale);
    Move move;
    make_move(&move, square, colour);
    referee_move(square, colour);
    checksum_add(square);
  }
  check(foretold_score == INFINITE || foretold_score == final_score(BLACK), "the game did not end as foretold");
  print("%d moves, %ld positions searched: black leads by %d\n", moves, nodes, black_lead);
  return 0;
}
