import { Signal } from "../../program-error.js";
import type { Clock } from "../clock.js";

export interface TimerSetting {
  /** Nanoseconds until it fires; 0 if it is off. */
  left: number;
  interval: number;
}

/** By `setitimer`'s numbers. Only the first goes on while the program sleeps. */
export const TIMER_SIGNALS: readonly number[] = [Signal.alarm, Signal.virtualAlarm, Signal.profilingAlarm];
export const REAL_TIMER = 0;

/** The three interval timers. */
export class Timers {
  readonly #clock: Clock;
  readonly #timers: { due: number; interval: number }[] = TIMER_SIGNALS.map(() => ({ due: Infinity, interval: 0 }));

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The instruction count at which the next one fires, if the program does not sleep first. */
  get deadline(): number {
    return this.#clock.instructions + Math.min(...this.#timers.map((_, timer) => this.leftOf(timer)));
  }

  leftOf(timer: number): number {
    return this.#timers[timer].due - this.#now(timer);
  }

  get(timer: number): TimerSetting {
    const left = this.leftOf(timer);
    return { left: left === Infinity ? 0 : Math.max(1, left), interval: this.#timers[timer].interval };
  }

  set(timer: number, { left, interval }: TimerSetting): void {
    this.#timers[timer] = left === 0 ? { due: Infinity, interval: 0 } : { due: this.#now(timer) + left, interval };
  }

  /** Moves the clock to when the real timer fires. After a very long sleep it is too coarse to get there by itself. */
  sleepOut(): void {
    const timer = this.#timers[REAL_TIMER];
    this.#clock.sleep(this.leftOf(REAL_TIMER));
    timer.due = Math.min(timer.due, this.#clock.elapsed);
  }

  /** The signals of those that are due, which then start again or stop. */
  expire(): number[] {
    return TIMER_SIGNALS.filter((_, timer) => {
      const [left, { interval }] = [this.leftOf(timer), this.#timers[timer]];
      if (left <= 0) this.set(timer, { left: interval && interval + (left % interval), interval });
      return left <= 0;
    });
  }

  #now(timer: number): number {
    return timer === REAL_TIMER ? this.#clock.elapsed : this.#clock.instructions;
  }
}
