// The memory system in time order: a fill is started by whichever access reaches it first, and the bus is a queue.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";
import type { Access, Entry } from "./naive-machine.js";

type Action = () => void;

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

  constructor(
    readonly hardware: Hardware,
    readonly clock: Clock,
  ) {}

  /** The time of a hit is not included: the core counts it between fetch and dispatch. */
  fetch({ page, line }: Access, done: Action): void {
    this.#translate(page, this.hardware.itlb.missLatency, () => this.#firstLevel(line, done));
  }

  data({ page, line }: Access, done: Action): void {
    const { dtlb, l1d } = this.hardware;
    this.#translate(page, dtlb.missLatency, () => this.clock.after(l1d.latency, () => this.#firstLevel(line, done)));
  }

  #translate(page: Entry | undefined, missLatency: number, done: Action): void {
    this.#await(page, done, (_, arrive) => this.clock.after(missLatency, arrive));
  }

  #firstLevel(line: Entry | undefined, done: Action): void {
    this.#await(line, done, ({ below, writeBacks }, arrive) =>
      this.clock.after(this.hardware.l2.latency, () => {
        this.#await(below, arrive, (entry, arriveBelow) => this.#read(entry, arriveBelow));
        this.#takeBus(writeBacks);
      }),
    );
  }

  #read({ writeBacks }: Entry, done: Action): void {
    this.clock.after(this.#takeBus(1) - this.clock.now, done);
    this.#takeBus(writeBacks);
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
