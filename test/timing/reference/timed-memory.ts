// The memory system in time order: a fill is started by whichever access reaches it first, and the bus is a queue.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";
import type { Access, CacheName, Entry, Visit } from "./naive-machine.js";

type Action = () => void;

const isThere = (entry: Entry | undefined) => entry === undefined || entry.fill === "arrived";

export class Clock {
  now = 0;
  readonly #agenda = new Map<number, Action[]>();

  after(cycles: number, action: Action): void {
    if (cycles === 0) return action();
    const actions = this.#agenda.get(this.now + cycles);
    if (actions) actions.push(action);
    else this.#agenda.set(this.now + cycles, [action]);
  }

  tick(): void {
    const actions = this.#agenda.get(++this.now);
    if (actions === undefined) return;
    this.#agenda.delete(this.now);
    for (const action of actions) action();
  }
}

export class TimedMemory {
  #busFreeAt = 0;
  /** For each cache, the misses that hold its registers, and behind them those that wait for one. */
  readonly #misses: Record<CacheName, Action[]> = { l1i: [], l1d: [], l2: [], l3: [] };

  constructor(
    readonly hardware: Hardware,
    readonly clock: Clock,
  ) {}

  /** The time of a hit is not included: the core counts it between fetch and dispatch. */
  fetch(access: Access, done: Action): void {
    this.#translate(access.page, this.hardware.itlb.missLatency, () => this.#visit(access, done));
  }

  data(access: Access, done: Action): void {
    const { dtlb, l1d } = this.hardware;
    this.#translate(access.page, dtlb.missLatency, () =>
      this.clock.after(l1d.latency, () => this.#visit(access, done)),
    );
  }

  #translate(page: Entry | undefined, missLatency: number, done: Action): void {
    if (isThere(page)) done();
    else this.#await(page, done, (_, arrive) => this.clock.after(missLatency, arrive));
  }

  #visit({ cache, line, prefetched }: Visit, done: Action): void {
    if (isThere(line) && prefetched.length === 0) return done();
    const fill = (entry: Entry, arrive: Action) =>
      this.#withRegister(cache, (filled) => this.#read(entry, filled), arrive);
    this.#await(line, done, fill);
    for (const entry of prefetched) this.#await(entry, () => undefined, fill);
  }

  #withRegister(cache: CacheName, miss: (done: Action) => void, done: Action): void {
    const registers = (cache === "l1i" ? undefined : this.hardware[cache]!.missRegisters) ?? Infinity;
    const misses = this.#misses[cache];
    const start = () =>
      miss(() => {
        misses.splice(misses.indexOf(start), 1);
        misses[registers - 1]?.();
        done();
      });
    if (misses.push(start) <= registers) start();
  }

  #read({ below, writeBacks }: Entry, done: Action): void {
    this.clock.after(below ? this.hardware[below.cache]!.latency : 0, () => {
      if (below) this.#visit(below, done);
      else this.clock.after(this.#takeBus(1) - this.clock.now, done);
      if (!this.hardware.memory.freeWriteBacks) this.#takeBus(writeBacks);
    });
  }

  /** Returns when the last of the lines is across. */
  #takeBus(lines: number): number {
    if (lines === 0) return this.#busFreeAt;
    const { memory, l2 } = this.hardware;
    const start = Math.max(this.#busFreeAt, this.clock.now + memory.firstLatency - memory.nextLatency);
    return (this.#busFreeAt = start + lines * Math.ceil(l2.lineBytes / memory.busBytes) * memory.nextLatency);
  }

  #await(entry: Entry | undefined, done: Action, startFill: (entry: Entry, arrive: Action) => void): void {
    if (entry === undefined || entry.fill === "arrived") return done();
    if (entry.fill !== "not started") return void entry.fill.push(done);
    const waiting = (entry.fill = [done]);
    startFill(entry, () => {
      entry.fill = "arrived";
      for (const action of waiting) action();
    });
  }
}
