/**
 * What a model's typed parts answered, in order. A closure's state cannot be copied as an arena's can. But parts are
 * asked in program order whatever the timing, so a copy of the model needs only to be told the same answers.
 */
export class Answers {
  #noted: number[] | undefined;
  #given: ArrayLike<number> = [];
  #next: number = 0;

  /** Notes answers from now on, or stops. */
  keep(isWanted: boolean): void {
    this.#noted = isWanted ? [] : undefined;
  }

  note(answer: number): number {
    this.#noted?.push(answer);
    return answer;
  }

  /** Those since it was last asked. */
  take(): Int32Array {
    return Int32Array.from(this.#noted?.splice(0) ?? []);
  }

  /** For a copy: those that `repeat` is to give. */
  give(answers: ArrayLike<number>): void {
    this.#given = answers;
    this.#next = 0;
  }

  readonly repeat = (): number => {
    if (this.#next === this.#given.length) throw new Error("a copy of a model asked more than its original did");
    return this.#given[this.#next++];
  };
}
