// The heap, and the memory and string functions. The compiler also calls memset and memcpy of its own accord.
#include "system.h"

enum { ALIGNMENT = 16, PAGE = 4096, HEAP_STEP = 1 << 20 };

typedef uint64_t __attribute__((may_alias)) Word;

static uintptr_t round_up(uintptr_t value, uintptr_t unit) { return (value + unit - 1) & -unit; }

void *allocate(size_t bytes) {
  static uintptr_t next, end;
  // Starting on a fresh page makes the layout the same wherever the loader puts the break.
  if (!next) next = end = round_up(system_call(SYSTEM_BRK, 0, 0, 0), PAGE);
  uintptr_t start = next;
  next += round_up(bytes, ALIGNMENT);
  if (next > end) {
    end = round_up(next, HEAP_STEP);
    check((uintptr_t)system_call(SYSTEM_BRK, end, 0, 0) >= end, "out of memory");
  }
  return (void *)start;
}

void *memset(void *target, int byte, size_t length) {
  uint8_t *to = target;
  Word pattern = (uint8_t)byte * 0x0101010101010101u;
  for (; length && (uintptr_t)to % sizeof(Word); length--) *to++ = byte;
  for (; length >= sizeof(Word); length -= sizeof(Word), to += sizeof(Word)) *(Word *)to = pattern;
  while (length--) *to++ = byte;
  return target;
}

void *memcpy(void *target, const void *source, size_t length) {
  uint8_t *to = target;
  const uint8_t *from = source;
  if (((uintptr_t)to | (uintptr_t)from) % sizeof(Word) == 0)
    for (; length >= sizeof(Word); length -= sizeof(Word), to += sizeof(Word), from += sizeof(Word))
      *(Word *)to = *(const Word *)from;
  while (length--) *to++ = *from++;
  return target;
}

int memcmp(const void *left, const void *right, size_t length) {
  const uint8_t *a = left, *b = right;
  for (size_t i = 0; i < length; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

int strcmp(const char *left, const char *right) {
  while (*left && *left == *right) left++, right++;
  return (uint8_t)*left - (uint8_t)*right;
}
