import { instructionsSoFar } from "../base/instruction-count.js";
import { defaultListener, type ProgressListener } from "../base/progress.js";
import { mayNeverEnd, type Program } from "../programs/program.js";

const NEWLINE = 10;

/** A count of instructions that shares a terminal with the program's own output, and gives way to it. */
export class ExecProgress {
  readonly #program: Program;
  #listener: ProgressListener | undefined;
  #isLineFree: boolean = true;

  constructor(program: Program) {
    this.#program = program;
  }

  /** Where standard error is redirected, it is the program's alone. */
  show(instructions: number): void {
    if (!process.stderr.isTTY || !this.#isLineFree) return;
    const note = instructionsSoFar(instructions, mayNeverEnd(this.#program));
    this.#listener ??= defaultListener();
    this.#listener({ label: "Running", done: 0, total: 1, secondsLeft: null, finished: false, note });
  }

  /** Erases the count, as before the program reads, or writes these bytes, at the terminal. */
  hide(written?: Uint8Array): void {
    this.#listener?.({ label: "Running", done: 1, total: 1, secondsLeft: 0, finished: true });
    this.#listener = undefined;
    if (written?.length) this.#isLineFree = written.at(-1) === NEWLINE;
  }
}
