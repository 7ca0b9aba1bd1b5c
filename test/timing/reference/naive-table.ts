export interface Way<Value> {
  key: number;
  value: Value;
}

/** A set-associative table with LRU replacement. Each set is a list, most recently used first. */
export class NaiveTable<Value> {
  readonly #sets: Way<Value>[][];

  constructor(
    sets: number,
    readonly ways: number,
  ) {
    this.#sets = Array.from({ length: sets }, () => []);
  }

  peek(key: number): Value | undefined {
    for (const way of this.#setOf(key)) if (way.key === key) return way.value;
    return undefined;
  }

  /** Makes the entry the most recent, and returns the one that had to leave. */
  use(key: number, value: Value): Way<Value> | undefined {
    const set = this.#setOf(key);
    if (set[0]?.key === key) return void (set[0].value = value);
    let displaced: Way<Value> | undefined = { key, value };
    for (let place = 0; place < this.ways && displaced; place++) {
      const next: Way<Value> | undefined = set[place];
      set[place] = displaced;
      displaced = next?.key === key ? undefined : next;
    }
    return displaced;
  }

  #setOf(key: number): Way<Value>[] {
    return this.#sets[key % this.#sets.length];
  }
}
