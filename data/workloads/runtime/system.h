// What the parts of the runtime share among themselves. Workloads include runtime.h only.
#pragma once

#include "runtime.h"

enum { SYSTEM_WRITE = 64, SYSTEM_EXIT = 93, SYSTEM_BRK = 214 };

static inline long system_call(long number, long first, long second, long third) {
  register long a0 __asm__("a0") = first;
  register long a1 __asm__("a1") = second;
  register long a2 __asm__("a2") = third;
  register long a7 __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
  return a0;
}

_Noreturn void exit_with(int status);
void print_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
