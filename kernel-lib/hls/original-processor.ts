// The generalised processor of original HLS, in one pass. Fetch feeds three issue queues, and nothing else limits the
// flow: there is no issue width, no commit and no reorder buffer, and each of the five types has one latency.
import type { Hardware } from "../timing/machine-type.js";
import { distanceIn, kindIn, MAX_DISTANCE, type Script, type ScriptProcessor, SOURCES } from "../timing/script.js";
import { TYPE_AT } from "./instruction-types.js";

export function originalProcessor(hardware: Hardware): ScriptProcessor {
  return (scripts, cycles) => {
    const run = new Run(hardware, cycles);
    for (const script of scripts) {
      for (let index = 0; index < script.length; index++) run.execute(script, index);
      if (run.isOver) break;
    }
    return run.finished;
  };
}

class Run {
  finished: number = 0;
  readonly #hardware: Hardware;
  readonly #cycles: number;
  /** What 0, 1 and 2 misses add to an access. */
  readonly #missDelay: number[];
  readonly #integer: ArithmeticUnits;
  readonly #float: ArithmeticUnits;
  readonly #memory: MemoryUnit;
  /** Rings by instruction number: when each result is ready, and when each place in the fetch buffer is free. */
  readonly #readyAt: Float64Array = new Float64Array(MAX_DISTANCE + 1);
  readonly #fetchBuffer: Float64Array;
  #number: number = 0;
  #fetched: number = 0;
  #dispatched: number = 0;

  constructor(hardware: Hardware, cycles: number) {
    const { core, units, latencies, l2, memory } = hardware;
    const lineTime = memory.firstLatency + memory.nextLatency * (Math.ceil(l2.lineBytes / memory.busBytes) - 1);
    this.#hardware = hardware;
    this.#cycles = cycles;
    this.#missDelay = [0, l2.latency, l2.latency + lineTime];
    this.#integer = new ArithmeticUnits(core.rob, units.intAlu, latencies.intAlu, cycles);
    this.#float = new ArithmeticUnits(core.rob, units.fpAlu, latencies.fpAlu, cycles);
    this.#memory = new MemoryUnit(core.lsq, units.memoryPorts, hardware.l1d.latency);
    this.#fetchBuffer = new Float64Array(core.fetchWidth);
  }

  get isOver(): boolean {
    return this.#fetched > this.#cycles;
  }

  execute(script: Script, index: number): void {
    const word = script.instructions[index];
    const type = TYPE_AT[kindIn(word)];
    const arithmetic = type === "float" ? this.#float : type === "integer" || type === "branch" ? this.#integer : null;
    const place = this.#number % this.#fetchBuffer.length;
    this.#fetched = Math.max(this.#fetched, this.#fetchBuffer[place]) + this.#missDelay[script.codeMisses[index]];
    this.#dispatched = Math.max(this.#dispatched, this.#fetched + 1, (arithmetic ?? this.#memory).queue.freeAt);
    this.#fetchBuffer[place] = this.#dispatched;

    let ready = this.#dispatched + 1;
    for (let source = 0; source < SOURCES; source++) {
      const distance = distanceIn(word, source);
      if (distance > 0) ready = Math.max(ready, this.#readyAt[(this.#number - distance) & MAX_DISTANCE]);
    }
    const done =
      arithmetic?.execute(ready) ??
      (type === "store"
        ? this.#memory.store(ready)
        : this.#memory.load(ready, this.#missDelay[script.dataMisses[index]]));
    this.#readyAt[this.#number++ & MAX_DISTANCE] = done;
    if (done <= this.#cycles) this.finished++;

    if (type !== "branch") return;
    if (script.mispredicted[index]) this.#fetched = done + this.#hardware.core.mispredictPenalty;
    else this.#fetched += script.taken[index];
  }
}

/** Queue entries or ports: any one will do, so each user takes the first to come free. */
class Pool {
  /** In rising order. */
  readonly #freeAt: Float64Array;

  constructor(size: number) {
    this.#freeAt = new Float64Array(size);
  }

  get freeAt(): number {
    return this.#freeAt[0];
  }

  takeUntil(cycle: number): void {
    const freeAt = this.#freeAt;
    let place = 0;
    for (; place + 1 < freeAt.length && freeAt[place + 1] < cycle; place++) freeAt[place] = freeAt[place + 1];
    freeAt[place] = cycle;
  }
}

/** Pipelined units behind a queue, which instructions leave in any order. */
class ArithmeticUnits {
  readonly queue: Pool;
  readonly #units: number;
  readonly #latency: number;
  /** By cycle, to the end of the run. */
  readonly #busy: Uint8Array;

  constructor(entries: number, units: number, latency: number, cycles: number) {
    this.queue = new Pool(entries);
    this.#units = units;
    this.#latency = latency;
    this.#busy = new Uint8Array(cycles);
  }

  execute(ready: number): number {
    let cycle = ready;
    while (cycle < this.#busy.length && this.#busy[cycle] === this.#units) cycle++;
    if (cycle < this.#busy.length) this.#busy[cycle]++;
    this.queue.takeUntil(cycle);
    return cycle + this.#latency;
  }
}

/** Loads and stores leave one queue in order. A load keeps its port while it misses, and a store takes no time. */
class MemoryUnit {
  readonly queue: Pool;
  readonly #ports: Pool;
  readonly #hitLatency: number;
  #issued: number = 0;

  constructor(entries: number, ports: number, hitLatency: number) {
    this.queue = new Pool(entries);
    this.#ports = new Pool(ports);
    this.#hitLatency = hitLatency;
  }

  load(ready: number, missDelay: number): number {
    const portFreeAt = this.#issue(ready) + 1 + missDelay;
    this.#ports.takeUntil(portFreeAt);
    return portFreeAt + this.#hitLatency;
  }

  store(ready: number): number {
    return this.#issue(ready);
  }

  #issue(ready: number): number {
    this.#issued = Math.max(ready, this.#issued, this.#ports.freeAt);
    this.queue.takeUntil(this.#issued);
    return this.#issued;
  }
}
