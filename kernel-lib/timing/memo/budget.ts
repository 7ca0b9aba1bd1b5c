/** A miss takes about as long as replaying saves on this many instructions. */
const BREAK_EVEN = 250;
/** Making the memo's code takes as long as timing several million instructions, so a short run does without. */
const FIRST_TRIAL = 2e7;
/** In misses: what the first trial may lose, what each later one may, and the most that can be saved up. */
const [FIRST_ALLOWANCE, ALLOWANCE, MOST_SAVED] = [60_000, 20_000, 200_000];
/** Between trials, so that those that fail cost little of the whole run. */
const PAUSE = 1e8;

/** Decides when a memo is worth using. On a large, irregular program it misses too often, and the core is quicker. */
export class Budget {
  #pause: number = FIRST_TRIAL;
  #missesLeft: number = FIRST_ALLOWANCE;

  get allowsMemo(): boolean {
    return this.#pause <= 0;
  }

  timedByCore(instructions: number): void {
    this.#pause -= instructions;
  }

  timedByMemo(instructions: number, misses: number): void {
    this.#missesLeft = Math.min(MOST_SAVED, this.#missesLeft + instructions / BREAK_EVEN - misses);
    if (this.#missesLeft > 0) return;
    this.#pause = PAUSE;
    this.#missesLeft = ALLOWANCE;
  }
}
