import type { Context } from "../../hart.js";
import type { Fault } from "../../program-error.js";
import type { SignalInfo } from "../signals/frame.js";
import { PROCESS_ID } from "../startup.js";
import type { Waiting } from "./wait.js";

/** What a new thread takes from the one that starts it. */
export interface Heritage {
  name: Uint8Array;
  blocked: bigint;
  /** The processors that it believes it may run on, one bit each. */
  affinity: bigint;
}

/** All that Linux keeps for each thread. */
export class Thread implements Heritage {
  /** From 0, in the order of their starts. */
  readonly number: number;
  /** As the program knows it. */
  readonly id: number;
  name: Uint8Array;
  affinity: bigint;

  /** Its registers, while another thread has the core. */
  context: Context | undefined;
  /** The system call that it is in the middle of. */
  call: Waiting | undefined;
  /** How many it ran in the turns that have ended. */
  instructions: number = 0;

  /** Two addresses for its exit, or 0: of a word to clear and wake, and of the list of robust locks that it holds. */
  clearedAtExit: number = 0;
  robustList: number = 0;

  blocked: bigint;
  /** The mask to go back to, after a call that waits under another. */
  blockedAfterCall: bigint | undefined;
  /** The signals that it is waiting to take, blocked or not. */
  awaited: bigint = 0n;
  /** The signals that were sent to it alone. */
  readonly pending: SignalInfo[] = [];
  /** The stack for handlers that ask for one; it has no bytes if there is none. */
  otherStack: { start: number; bytes: number } = { start: 0, bytes: 0 };
  /** A handler that reports a crash ends by raising its signal again, and the fault is what the user needs to hear. */
  lastFault: Fault | undefined;

  constructor(number: number, { name, blocked, affinity }: Heritage) {
    this.number = number;
    this.id = PROCESS_ID + number;
    this.name = name;
    this.blocked = blocked;
    this.affinity = affinity;
  }
}
