import type { Clock } from "../clock.js";

/** Work within a system call, which may give up the core any number of times before it has its result. */
export type Waiting<Result = number> = Generator<Wait, Result, void>;

/** What keeps a thread from running. */
export class Wait {
  /** Completes "the program waits …". */
  readonly what: string;
  readonly #clock: Clock;
  readonly #start: number;
  readonly #endsEarly: () => boolean;
  #nanoseconds: number;

  constructor(clock: Clock, nanoseconds: number, what: string, endsEarly: () => boolean) {
    this.what = what;
    this.#clock = clock;
    this.#start = clock.elapsed;
    this.#endsEarly = endsEarly;
    this.#nanoseconds = nanoseconds;
  }

  /** Nanoseconds until it times out; negative if that is past. */
  get left(): number {
    return this.#nanoseconds - (this.#clock.elapsed - this.#start);
  }

  get isOver(): boolean {
    return this.left <= 0 || this.#endsEarly();
  }

  /** Moves the clock to its timeout. After a very long sleep the clock is too coarse to get there by itself. */
  sleepOut(): void {
    this.#clock.sleep(this.left);
    this.#nanoseconds = Math.min(this.#nanoseconds, this.#clock.elapsed - this.#start);
  }
}
