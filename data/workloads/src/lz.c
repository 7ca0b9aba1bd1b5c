// lz: compresses an archive of mixed files with LZ77 (hash chains, lazy matching) and Huffman codes.
//
// Phases: for each file, generate it, find matches, build codes, encode, decode. Files differ in length and content,
// and the content decides how long the hash chains are, so the run has no fixed period.
// Check: every file decodes to its original bytes.
#include "common/corpus.h"

enum {
  WINDOW = 1 << 15,
  HASH_BITS = 14,
  SHORTEST_MATCH = 3,
  LONGEST_MATCH = 258,
  LONGEST_CHAIN = 48,
  NOWHERE = -WINDOW - 1,
  LITERALS = 256,
  SYMBOLS = LITERALS + LONGEST_MATCH + 1, // A literal byte, or LITERALS plus the length of a match.
  DISTANCE_CLASSES = 16,                  // The position of a distance's highest bit; the other bits go uncoded.
  LONGEST_CODE = 40,                      // A longer code needs a file of over 100 MB.
  CODE_LENGTH_BITS = 6,
};

static const struct {
  int total_bytes, longest_file;
} SIZES[] = {[TINY] = {16000, 5000}, [SMALL] = {620000, 70000}, [REF] = {7200000, 600000}};

typedef struct {
  uint16_t symbol, distance;
} Token;
typedef struct {
  int length, distance;
} Match;

// Matching

static int newest_with_hash[1 << HASH_BITS], older_with_hash[WINDOW];

// Links the position into its hash chain and returns the one before it.
static int remember(const uint8_t *bytes, int at) {
  uint32_t hash = (bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16) * 2654435761u >> (32 - HASH_BITS);
  int previous = older_with_hash[at % WINDOW] = newest_with_hash[hash];
  newest_with_hash[hash] = at;
  return previous;
}

static Match longest_match(const uint8_t *bytes, int at, int end) {
  Match best = {SHORTEST_MATCH - 1, 0};
  int limit = min(LONGEST_MATCH, end - at);
  if (limit < SHORTEST_MATCH) return best;
  int candidate = remember(bytes, at);
  for (int tries = LONGEST_CHAIN; tries > 0 && at - candidate < WINDOW && best.length < limit; tries--) {
    // Most candidates fail at the byte that would make them the best.
    if (bytes[candidate + best.length] == bytes[at + best.length]) {
      int length = 0;
      while (length < limit && bytes[candidate + length] == bytes[at + length]) length++;
      if (length > best.length) best = (Match){length, at - candidate};
    }
    candidate = older_with_hash[candidate % WINDOW];
  }
  return best;
}

PHASE static int find_matches(const uint8_t *bytes, int length, Token *tokens) {
  for (int hash = 0; hash < LENGTH(newest_with_hash); hash++) newest_with_hash[hash] = NOWHERE;
  int count = 0;
  Match here = longest_match(bytes, 0, length);
  for (int at = 0; at < length;) {
    Match next = longest_match(bytes, at + 1, length);
    if (here.length < SHORTEST_MATCH || next.length > here.length) {
      tokens[count++] = (Token){bytes[at++], 0};
      here = next;
      continue;
    }
    tokens[count++] = (Token){LITERALS + here.length, here.distance};
    int end = at + here.length;
    for (at += 2; at < end; at++)
      if (at + SHORTEST_MATCH <= length) remember(bytes, at);
    here = longest_match(bytes, at, length);
  }
  return count;
}

// Bit streams, highest bit first

typedef struct {
  uint8_t *next;
  uint64_t held;
  int held_count;
} Bits;

static void write_bits(Bits *bits, uint64_t value, int count) {
  bits->held = bits->held << count | value;
  for (bits->held_count += count; bits->held_count >= 8;) *bits->next++ = bits->held >> (bits->held_count -= 8);
}

static int read_bits(Bits *bits, int count) {
  for (; bits->held_count < count; bits->held_count += 8) bits->held = bits->held << 8 | *bits->next++;
  bits->held_count -= count;
  return bits->held >> bits->held_count & ((1 << count) - 1);
}

// Canonical Huffman codes

typedef struct {
  int symbol_count;
  int frequency[SYMBOLS];
  uint8_t length[SYMBOLS];
  uint64_t word[SYMBOLS];
  int count_of_length[LONGEST_CODE + 1];
  uint16_t symbols_by_word[SYMBOLS];
} Code;

// Huffman's algorithm with two queues: the sorted leaves, and the merged nodes, which are born in order.
PHASE static void choose_lengths(Code *code) {
  int symbol_of[SYMBOLS], weight[2 * SYMBOLS], parent[2 * SYMBOLS], depth[2 * SYMBOLS], leaves = 0;
  for (int symbol = 0; symbol < code->symbol_count; symbol++) {
    if (!code->frequency[symbol]) continue;
    int slot = leaves++;
    for (; slot > 0 && weight[slot - 1] > code->frequency[symbol]; slot--) {
      weight[slot] = weight[slot - 1];
      symbol_of[slot] = symbol_of[slot - 1];
    }
    weight[slot] = code->frequency[symbol];
    symbol_of[slot] = symbol;
  }
  if (leaves == 0) return;
  int root = 2 * leaves - 2;
  for (int node = leaves, leaf = 0, merged = leaves; node <= root; node++) {
    weight[node] = 0;
    for (int side = 0; side < 2; side++) {
      int child = leaf < leaves && (merged == node || weight[leaf] <= weight[merged]) ? leaf++ : merged++;
      weight[node] += weight[child];
      parent[child] = node;
    }
  }
  depth[root] = 0;
  for (int node = root - 1; node >= 0; node--) depth[node] = depth[parent[node]] + 1;
  for (int leaf = 0; leaf < leaves; leaf++) code->length[symbol_of[leaf]] = max(1, depth[leaf]);
}

static void assign_words(Code *code) {
  uint64_t next_word[LONGEST_CODE + 1] = {0};
  int next_rank[LONGEST_CODE + 1] = {0};
  for (int symbol = 0; symbol < code->symbol_count; symbol++) code->count_of_length[code->length[symbol]]++;
  for (int length = 1; length < LONGEST_CODE; length++) {
    next_word[length + 1] = (next_word[length] + code->count_of_length[length]) * 2;
    next_rank[length + 1] = next_rank[length] + code->count_of_length[length];
  }
  for (int symbol = 0; symbol < code->symbol_count; symbol++) {
    int length = code->length[symbol];
    if (!length) continue;
    code->word[symbol] = next_word[length]++;
    code->symbols_by_word[next_rank[length]++] = symbol;
  }
}

static void write_code(Bits *bits, Code *code) {
  choose_lengths(code);
  assign_words(code);
  for (int symbol = 0; symbol < code->symbol_count; symbol++) write_bits(bits, code->length[symbol], CODE_LENGTH_BITS);
}

static void read_code(Bits *bits, Code *code) {
  for (int symbol = 0; symbol < code->symbol_count; symbol++) code->length[symbol] = read_bits(bits, CODE_LENGTH_BITS);
  assign_words(code);
}

static void write_symbol(Bits *bits, const Code *code, int symbol) {
  write_bits(bits, code->word[symbol], code->length[symbol]);
}

static int read_symbol(Bits *bits, const Code *code) {
  for (int length = 1, rank = 0, offset = 0; length <= LONGEST_CODE; length++) {
    offset = offset * 2 + read_bits(bits, 1);
    if (offset < code->count_of_length[length]) return code->symbols_by_word[rank + offset];
    rank += code->count_of_length[length];
    offset -= code->count_of_length[length];
  }
  fail("the packed file holds an unknown code word");
}

// Files

static int highest_bit(int value) {
  int bit = 0;
  while (value >>= 1) bit++;
  return bit;
}

PHASE static int encode(const Token *tokens, int count, uint8_t *packed) {
  Code symbols = {.symbol_count = SYMBOLS}, distances = {.symbol_count = DISTANCE_CLASSES};
  for (int i = 0; i < count; i++) {
    symbols.frequency[tokens[i].symbol]++;
    if (tokens[i].distance) distances.frequency[highest_bit(tokens[i].distance)]++;
  }
  Bits bits = {.next = packed};
  write_code(&bits, &symbols);
  write_code(&bits, &distances);
  for (int i = 0; i < count; i++) {
    write_symbol(&bits, &symbols, tokens[i].symbol);
    if (!tokens[i].distance) continue;
    int top_bit = highest_bit(tokens[i].distance);
    write_symbol(&bits, &distances, top_bit);
    write_bits(&bits, tokens[i].distance - (1 << top_bit), top_bit);
  }
  write_bits(&bits, 0, 7);
  return bits.next - packed;
}

PHASE static void decode(uint8_t *packed, uint8_t *bytes, int length) {
  Code symbols = {.symbol_count = SYMBOLS}, distances = {.symbol_count = DISTANCE_CLASSES};
  Bits bits = {.next = packed};
  read_code(&bits, &symbols);
  read_code(&bits, &distances);
  for (int at = 0; at < length;) {
    int symbol = read_symbol(&bits, &symbols);
    if (symbol < LITERALS) {
      bytes[at++] = symbol;
      continue;
    }
    int top_bit = read_symbol(&bits, &distances);
    int distance = (1 << top_bit) + read_bits(&bits, top_bit), end = at + symbol - LITERALS;
    check(distance <= at && end <= length, "a match reaches outside the file");
    for (; at < end; at++) bytes[at] = bytes[at - distance];
  }
}

int main(int argc, char **argv) {
  static const Content CONTENT_MIX[] = {PROSE, PROSE, RECORDS, SIGNAL};
  Scale scale = read_arguments("lz", argc - 1, argv + 1);
  int longest = SIZES[scale].longest_file, total = SIZES[scale].total_bytes;
  uint8_t *original = NEW(uint8_t, longest), *restored = NEW(uint8_t, longest);
  uint8_t *packed = NEW(uint8_t, 2 * longest + SYMBOLS);
  Token *tokens = NEW(Token, longest);

  int files = 0, packed_total = 0;
  for (int left = total; left > 0; files++) {
    int length = min(left, random_between(longest / 8, longest));
    generate_content(CONTENT_MIX[random_below(LENGTH(CONTENT_MIX))], original, length);
    int packed_length = encode(tokens, find_matches(original, length, tokens), packed);
    decode(packed, restored, length);
    check(memcmp(original, restored, length) == 0, "a file changed in the round trip");
    checksum_add(packed_length);
    packed_total += packed_length;
    left -= length;
  }
  print("%d files, %d bytes packed into %d\n", files, total, packed_total);
  return 0;
}
