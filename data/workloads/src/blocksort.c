// blocksort: compresses text with the Burrows-Wheeler transform, move-to-front and an adaptive arithmetic coder.
//
// Phases: for each block, generate it, sort its rotations, move to front, encode; then decode, move back and invert
// the transform. Blocks are alike, so the run is periodic, with very different phases inside a period.
// Check: every block decodes to its original bytes.
#include "common/corpus.h"

enum { BYTE_VALUES = 256, SHORT_RANGE = 8, PROBABILITY_BITS = 12, ADAPTATION_SHIFT = 5 };

static const struct {
  int blocks, block_bytes;
} SIZES[] = {[TINY] = {2, 3200}, [SMALL] = {6, 50000}, [REF] = {11, 300000}};

static int block_bytes;

// Sorting rotations by prefix doubling

typedef struct {
  int key, start;
} Rotation;

static Rotation *rotations;
static int *rank_of;   // For each start, the index where its group of equal prefixes begins.
static int *group_end; // For the index where a group begins, the index after it.

static int median(int a, int b, int c) { return max(min(a, b), min(max(a, b), c)); }

// Three-way quicksort, because equal keys are the rule.
static void sort_by_key(Rotation *items, int count) {
  while (count > SHORT_RANGE) {
    int pivot = median(items[0].key, items[count / 2].key, items[count - 1].key), less = 0, greater = count;
    for (int i = 0; i < greater;) {
      if (items[i].key < pivot) {
        SWAP(items[i], items[less]);
        i++, less++;
      } else if (items[i].key > pivot) {
        greater--;
        SWAP(items[i], items[greater]);
      } else {
        i++;
      }
    }
    sort_by_key(items, less);
    items += greater;
    count -= greater;
  }
  for (int i = 1; i < count; i++)
    for (int j = i; j > 0 && items[j - 1].key > items[j].key; j--) SWAP(items[j - 1], items[j]);
}

static int wrap(int position) { return position >= block_bytes ? position - block_bytes : position; }

// Sorts a group by its keys, and makes a group of each run of equal keys.
static void split_group(int begin, int end) {
  sort_by_key(rotations + begin, end - begin);
  for (int i = begin, group = begin; i < end; i++) {
    if (rotations[i].key != rotations[group].key) group = i;
    rank_of[rotations[i].start] = group;
    group_end[group] = i + 1;
  }
}

PHASE static void sort_by_prefix(const uint8_t *block) {
  for (int i = 0; i < block_bytes; i++)
    rotations[i] = (Rotation){block[i] << 16 | block[wrap(i + 1)] << 8 | block[wrap(i + 2)], i};
  split_group(0, block_bytes);
}

// Doubles the length of the sorted prefixes. Returns false if there was nothing left to sort.
PHASE static bool refine_groups(int sorted_length) {
  bool found_ties = false;
  for (int begin = 0, end; begin < block_bytes; begin = end) {
    end = group_end[begin];
    if (end - begin == 1) continue;
    for (int i = begin; i < end; i++) rotations[i].key = rank_of[wrap(rotations[i].start + sorted_length)];
    split_group(begin, end);
    found_ties = true;
  }
  return found_ties;
}

// Writes the last column of the sorted rotations, and returns the row that holds the block itself.
PHASE static int transform(const uint8_t *block, uint8_t *last_column) {
  sort_by_prefix(block);
  for (int sorted_length = 3; sorted_length < block_bytes && refine_groups(sorted_length);) sorted_length *= 2;
  for (int i = 0; i < block_bytes; i++) last_column[i] = block[wrap(rotations[i].start + block_bytes - 1)];
  return rank_of[0];
}

PHASE static void invert_transform(const uint8_t *last_column, int row, int *next_row, uint8_t *block) {
  int first_row[BYTE_VALUES + 1] = {0};
  for (int i = 0; i < block_bytes; i++) first_row[last_column[i] + 1]++;
  for (int byte = 1; byte < BYTE_VALUES; byte++) first_row[byte] += first_row[byte - 1];
  for (int i = 0; i < block_bytes; i++) next_row[first_row[last_column[i]]++] = i;
  for (int i = 0; i < block_bytes; i++) {
    row = next_row[row];
    block[i] = last_column[row];
  }
}

// Move-to-front, in place

PHASE static void move_to_front(uint8_t *bytes) {
  uint8_t recent[BYTE_VALUES];
  for (int byte = 0; byte < BYTE_VALUES; byte++) recent[byte] = byte;
  for (int i = 0; i < block_bytes; i++) {
    uint8_t carried = recent[0];
    int place = 0;
    while (carried != bytes[i]) {
      place++;
      SWAP(carried, recent[place]);
    }
    recent[0] = carried;
    bytes[i] = place;
  }
}

PHASE static void move_back(uint8_t *places) {
  uint8_t recent[BYTE_VALUES];
  for (int byte = 0; byte < BYTE_VALUES; byte++) recent[byte] = byte;
  for (int i = 0; i < block_bytes; i++) {
    uint8_t byte = recent[places[i]];
    for (int place = places[i]; place > 0; place--) recent[place] = recent[place - 1];
    places[i] = recent[0] = byte;
  }
}

// A binary arithmetic coder. A place is sent as its width in unary, then its bits below the highest.

typedef struct {
  uint8_t *next;
  uint32_t low, high, received;
  uint16_t wider[9][9];           // By the previous width and the width so far: the chance of a 1.
  uint16_t digit[9][BYTE_VALUES]; // By the width and the bits so far.
} Coder;

static void start_coder(Coder *coder, uint8_t *packed) {
  *coder = (Coder){.next = packed, .high = UINT32_MAX};
  for (int width = 0; width < LENGTH(coder->wider); width++) {
    for (int i = 0; i < LENGTH(coder->wider[0]); i++) coder->wider[width][i] = 1 << (PROBABILITY_BITS - 1);
    for (int i = 0; i < 1 << width; i++) coder->digit[width][i] = 1 << (PROBABILITY_BITS - 1);
  }
}

static uint32_t split_point(const Coder *coder, int chance) {
  return coder->low + ((uint64_t)(coder->high - coder->low) * chance >> PROBABILITY_BITS);
}

static void narrow(Coder *coder, uint32_t split, uint16_t *chance, bool bit) {
  if (bit) {
    coder->high = split;
    *chance += ((1 << PROBABILITY_BITS) - *chance) >> ADAPTATION_SHIFT;
  } else {
    coder->low = split + 1;
    *chance -= *chance >> ADAPTATION_SHIFT;
  }
}

static bool top_byte_is_settled(const Coder *coder) { return (coder->low ^ coder->high) >> 24 == 0; }

static uint8_t shift_out(Coder *coder) {
  uint8_t byte = coder->low >> 24;
  coder->low <<= 8;
  coder->high = coder->high << 8 | 0xff;
  return byte;
}

static void encode_bit(Coder *coder, uint16_t *chance, bool bit) {
  narrow(coder, split_point(coder, *chance), chance, bit);
  while (top_byte_is_settled(coder)) *coder->next++ = shift_out(coder);
}

static bool decode_bit(Coder *coder, uint16_t *chance) {
  uint32_t split = split_point(coder, *chance);
  bool bit = coder->received <= split;
  narrow(coder, split, chance, bit);
  for (; top_byte_is_settled(coder); shift_out(coder)) coder->received = coder->received << 8 | *coder->next++;
  return bit;
}

PHASE static int encode(const uint8_t *places, uint8_t *packed) {
  Coder coder;
  start_coder(&coder, packed);
  for (int i = 0, previous = 0; i < block_bytes; i++) {
    int place = places[i], width = 0;
    for (; place >> width; width++) encode_bit(&coder, &coder.wider[previous][width], true);
    encode_bit(&coder, &coder.wider[previous][width], false);
    for (int bit = width - 2; bit >= 0; bit--)
      encode_bit(&coder, &coder.digit[width][place >> (bit + 1)], place >> bit & 1);
    previous = width;
  }
  for (int i = 0; i < 4; i++) *coder.next++ = shift_out(&coder);
  return coder.next - packed;
}

PHASE static void decode(uint8_t *packed, uint8_t *places) {
  Coder coder;
  start_coder(&coder, packed);
  for (int i = 0; i < 4; i++) coder.received = coder.received << 8 | *coder.next++;
  for (int i = 0, previous = 0; i < block_bytes; i++) {
    int width = 0;
    while (decode_bit(&coder, &coder.wider[previous][width])) check(++width <= 8, "a place is wider than a byte");
    int place = width > 0;
    for (int bit = width - 2; bit >= 0; bit--) place = place * 2 + decode_bit(&coder, &coder.digit[width][place]);
    places[i] = place;
    previous = width;
  }
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("blocksort", argc - 1, argv + 1);
  block_bytes = SIZES[scale].block_bytes;
  rotations = NEW(Rotation, block_bytes);
  rank_of = NEW(int, block_bytes);
  group_end = NEW(int, block_bytes);
  int *next_row = NEW(int, block_bytes);
  uint8_t *original = NEW(uint8_t, block_bytes), *restored = NEW(uint8_t, block_bytes);
  uint8_t *sent = NEW(uint8_t, block_bytes), *received = NEW(uint8_t, block_bytes);
  uint8_t *packed = NEW(uint8_t, 2 * block_bytes);

  int packed_total = 0;
  for (int block = 0; block < SIZES[scale].blocks; block++) {
    generate_content(PROSE, original, block_bytes);
    int row = transform(original, sent);
    move_to_front(sent);
    packed_total += encode(sent, packed);

    decode(packed, received);
    move_back(received);
    invert_transform(received, row, next_row, restored);
    check(memcmp(original, restored, block_bytes) == 0, "a block changed in the round trip");
    checksum_add(row);
    checksum_add(packed_total);
  }
  print("%d blocks of %d bytes packed into %d\n", SIZES[scale].blocks, block_bytes, packed_total);
  return 0;
}
