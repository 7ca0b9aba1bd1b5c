// Seeded input for the two compressors.
#pragma once

#include "runtime.h"

typedef enum {
  PROSE,   // Sentences of invented words with skewed frequencies and favourite successors.
  RECORDS, // A binary table: a counter, a few categories and padding.
  SIGNAL,  // Noisy 16-bit samples that barely compress.
} Content;

void generate_content(Content content, uint8_t *bytes, int length);
