import type { Block } from "../model/events.js";
import type { AddressSpace } from "./address-space.js";
import type { Hart } from "./hart.js";

/** Follows a process more closely than its events allow, and changes nothing of its run. */
export interface Observer {
  /** Before the first instruction. */
  attach(space: AddressSpace, hart: Hart): void;
  /** Asked whenever the program is about to go on. Gives a later count at which to be asked again, even inside a block. */
  nextPause(instructions: number): number;
  /** What has just run, if it was traced. The kernel has not yet acted on it. */
  ran(blocks: readonly Block[], words: Uint32Array): void;
  /** A fault has led to the program's handler. */
  faulted(instructions: number): void;
  /** If it is not for a system call, it is for a timer or another thread's turn. */
  entersKernel(isCall: boolean): void;
  leavesKernel(exitCode: number | undefined): void;
}
