import { compileFunction } from "node:vm";

/**
 * A function compiled again from its text, so it must use nothing but its parameters. V8 optimises each copy for the
 * one part that it calls, and inlines the hooks; shared code slows down as soon as a thread has seen a few parts.
 */
export function ownCopy<Standalone extends (...operands: never[]) => unknown>(original: Standalone): Standalone {
  return compileFunction(`"use strict"; return ${original}`, [], { filename: import.meta.url })();
}
