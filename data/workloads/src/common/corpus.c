#include "corpus.h"

enum { WORD_COUNT = 2048, LONGEST_WORD = 11, RECORD_BYTES = 16 };

static struct {
  char letters[LONGEST_WORD + 1];
  int favourite_successor;
} vocabulary[WORD_COUNT];

// Words are invented on first use, so that short inputs don't pay for the whole vocabulary.
static const char *spell(int word) {
  char *letters = vocabulary[word].letters;
  if (letters[0]) return letters;
  int length = random_between(2, word < 64 ? 4 : LONGEST_WORD);
  for (int i = 0; i < length; i++)
    letters[i] = i % 2 ? "eaoiuy"[random_skewed(6)] : "tnshrdlcmwfgpbvkjxqz"[random_skewed(20)];
  vocabulary[word].favourite_successor = random_skewed(WORD_COUNT);
  return letters;
}

PHASE static void generate_prose(uint8_t *bytes, int length) {
  int word = 0;
  for (int at = 0; at < length;) {
    for (const char *letter = spell(word); *letter && at < length; letter++) bytes[at++] = *letter;
    if (at < length) bytes[at++] = random_percent(8) ? '.' : ' ';
    word = random_percent(45) ? vocabulary[word].favourite_successor : random_skewed(WORD_COUNT);
  }
}

PHASE static void generate_records(uint8_t *bytes, int length) {
  uint8_t record[RECORD_BYTES] = {0};
  for (int at = 0, serial = random_below(1 << 16); at < length; at += RECORD_BYTES, serial++) {
    record[0] = serial;
    record[1] = serial >> 8;
    record[4] = 'A' + random_skewed(6);
    record[8] = random_skewed(40);
    if (random_percent(5)) record[12] = random_bits();
    memcpy(bytes + at, record, min(RECORD_BYTES, length - at));
  }
}

PHASE static void generate_signal(uint8_t *bytes, int length) {
  unsigned level = 0;
  for (int at = 0; at < length; at++) {
    if (at % 2 == 0) level += random_between(-300, 300);
    bytes[at] = at % 2 ? level >> 8 : level;
  }
}

void generate_content(Content content, uint8_t *bytes, int length) {
  switch (content) {
  case PROSE: generate_prose(bytes, length); break;
  case RECORDS: generate_records(bytes, length); break;
  case SIGNAL: generate_signal(bytes, length); break;
  }
}
