// Formatted output, one write to a call.
#include "system.h"
#include <float.h>
#include <stdarg.h>

enum { STANDARD_OUTPUT = 1, STANDARD_ERROR = 2 };

typedef struct {
  char text[256];
  int length;
} Line;

static void put_character(Line *line, char character) {
  if (line->length < LENGTH(line->text)) line->text[line->length++] = character;
}

static void put_text(Line *line, const char *text) {
  while (*text) put_character(line, *text++);
}

static void put_digits(Line *line, uint64_t value, unsigned base, int least_digits) {
  if (value >= base || least_digits > 1) put_digits(line, value / base, base, least_digits - 1);
  put_character(line, "0123456789abcdef"[value % base]);
}

static void put_integer(Line *line, int64_t value) {
  if (value < 0) put_character(line, '-');
  put_digits(line, value < 0 ? -(uint64_t)value : (uint64_t)value, 10, 1);
}

static void put_scientific(Line *line, double value) {
  if (value < 0) put_character(line, '-');
  value = magnitude(value);
  if (!(value <= DBL_MAX)) {
    put_text(line, value > DBL_MAX ? "inf" : "nan");
    return;
  }
  int exponent = 0;
  for (; value > 0 && value < 1; exponent--) value *= 10;
  for (; value >= 9.9995; exponent++) value /= 10;
  int thousandths = value * 1000 + 0.5;
  put_digits(line, thousandths / 1000, 10, 1);
  put_character(line, '.');
  put_digits(line, thousandths % 1000, 10, 3);
  put_character(line, 'e');
  put_integer(line, exponent);
}

static void write_formatted(int descriptor, const char *format, va_list values) {
  Line line;
  line.length = 0;
  for (; *format; format++) {
    if (*format != '%') {
      put_character(&line, *format);
      continue;
    }
    bool is_long = *++format == 'l';
    format += is_long;
    switch (*format) {
    case 's': put_text(&line, va_arg(values, const char *)); break;
    case 'd': put_integer(&line, is_long ? va_arg(values, long) : va_arg(values, int)); break;
    case 'x': put_digits(&line, va_arg(values, uint64_t), 16, 16); break;
    case 'e': put_scientific(&line, va_arg(values, double)); break;
    default: put_character(&line, *format);
    }
  }
  system_call(SYSTEM_WRITE, descriptor, (long)line.text, line.length);
}

void print(const char *format, ...) {
  va_list values;
  va_start(values, format);
  write_formatted(STANDARD_OUTPUT, format, values);
  va_end(values);
}

void print_error(const char *format, ...) {
  va_list values;
  va_start(values, format);
  write_formatted(STANDARD_ERROR, format, values);
  va_end(values);
}
