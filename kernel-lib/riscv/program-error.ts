import { InputError } from "../base/input-error.js";

export const Signal = {
  illegalInstruction: 4,
  trap: 5,
  bus: 7,
  segmentation: 11,
  cpuLimit: 24,
  badSystemCall: 31,
} as const;

export const hex = (value: number | bigint): string => `0x${value.toString(16)}`;

/** The simulated program did something that ends it. */
export class ProgramError extends InputError {
  /** What a shell would report for a process that this signal killed. */
  readonly exitCode: number;

  constructor(message: string, signal: number) {
    super(message);
    this.exitCode = 128 + signal;
  }
}

/** Thrown where the cause is known but not the program's name or pc; the process turns it into a ProgramError. */
export class Trap extends Error {
  readonly signal: number;

  constructor(cause: string, signal: number) {
    super(cause);
    this.signal = signal;
  }
}
