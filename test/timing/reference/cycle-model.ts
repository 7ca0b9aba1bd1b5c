// The pipeline of docs/machines.md the plain way: real queues, and every stage once in every cycle.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";
import { type InstructionKind, NO_REGISTER } from "../../../kernel-lib/model/events.js";
import { type Executed, isTaken } from "../../support/events.js";
import { type Lookup, NaiveMachine } from "./naive-machine.js";
import { Clock, TimedMemory } from "./timed-memory.js";

/** An instruction on its way through the pipeline. */
interface Slot {
  executed: Executed;
  lookup: Lookup;
  fetchedAt: number;
  /** The instructions whose results it still needs. */
  producers: Slot[];
  /** When each unit that could execute it is free. */
  units: number[];
  forwarded: boolean;
  resultAt: number;
  lineArrived: boolean;
}

type Unit = keyof Hardware["units"];

const UNIT_OF: Partial<Record<InstructionKind, Unit>> = {
  intMultiply: "intMultiplier",
  intDivide: "intMultiplier",
  fpAlu: "fpAlu",
  fpMultiply: "fpMultiplier",
  fpDivide: "fpMultiplier",
  fpSqrt: "fpMultiplier",
  load: "memoryPorts",
  store: "memoryPorts",
  atomic: "memoryPorts",
};
const BLOCKING: InstructionKind[] = ["intDivide", "fpDivide", "fpSqrt"];
const NEVER = 2 ** 30 - 1;

const kindOf = (slot: Slot) => slot.executed.instruction.kind;
const writesMemory = (slot: Slot) => kindOf(slot) === "store" || kindOf(slot) === "atomic";
const overlap = (a: Executed, b: Executed) =>
  a.address < b.address + b.instruction.accessBytes && b.address < a.address + a.instruction.accessBytes;

export class CycleModel {
  /** The entries in use in the reorder buffer, summed over the cycles. */
  robCycles = 0;
  readonly #clock = new Clock();
  readonly #contents: NaiveMachine;
  readonly #memory: TimedMemory;
  /** For each unit of each kind, the cycle in which it is free. */
  readonly #units: Record<string, number[]>;
  readonly #lastWriters = new Array<Slot | undefined>(256);
  readonly #fetchQueue: Slot[] = [];
  readonly #rob: Slot[] = [];
  readonly #lsq: Slot[] = [];
  readonly #unissued: Slot[] = [];
  readonly #storeBuffer: Slot[] = [];
  #stream: readonly Executed[] = [];
  #fetched = 0;
  #committed = 0;
  #fetching: Slot | undefined;
  #mispredicted: Slot | undefined;

  constructor(readonly hardware: Hardware) {
    this.#contents = new NaiveMachine(hardware);
    this.#memory = new TimedMemory(hardware, this.#clock);
    this.#units = Object.fromEntries(Object.entries(hardware.units).map(([unit, n]) => [unit, new Array(n).fill(0)]));
  }

  /** The cycle of the last commit. A model runs once. */
  run(stream: readonly Executed[]): number {
    this.#stream = stream;
    while (this.#committed < stream.length) {
      this.#clock.tick();
      while (this.#storeBuffer[0]?.lineArrived) this.#storeBuffer.shift();
      this.#commit();
      this.#issue();
      this.#dispatch();
      this.#fetch();
      this.robCycles += this.#rob.length;
    }
    return this.#clock.now;
  }

  #commit(): void {
    const { commitWidth, storeBuffer } = this.hardware.core;
    for (let count = 0; count < commitWidth && this.#rob.length > 0; count++) {
      const slot = this.#rob[0];
      if (slot.resultAt >= this.#clock.now) return;
      if (writesMemory(slot)) {
        if (this.#storeBuffer.length === storeBuffer) return;
        this.#storeBuffer.push(slot);
      }
      if (slot.lookup.data) this.#lsq.shift();
      this.#rob.shift();
      this.#committed++;
    }
  }

  #issue(): void {
    const { issueWidth, order } = this.hardware.core;
    for (let place = 0, count = 0; place < this.#unissued.length && count < issueWidth;) {
      const slot = this.#unissued[place];
      if (this.#isReady(slot) && this.#takeUnit(slot)) {
        this.#unissued.splice(place, 1);
        this.#execute(slot);
        count++;
      } else if (order === "in-order") return;
      else place++;
    }
  }

  #isReady({ producers }: Slot): boolean {
    while (producers.length > 0 && producers[producers.length - 1].resultAt <= this.#clock.now) producers.pop();
    return producers.length === 0;
  }

  #takeUnit({ units, executed }: Slot): boolean {
    const { now } = this.#clock;
    const { kind } = executed.instruction;
    const free = units.findIndex((freeAt) => freeAt <= now);
    if (free >= 0) units[free] = now + (BLOCKING.includes(kind) ? this.#latencyOf(kind) : 1);
    return free >= 0;
  }

  #latencyOf(kind: InstructionKind): number {
    const latencies: Record<string, number> = this.hardware.latencies;
    return latencies[kind] ?? latencies.intAlu;
  }

  #execute(slot: Slot): void {
    const clock = this.#clock;
    const { data } = slot.lookup;
    if (data === undefined) return void (slot.resultAt = clock.now + this.#latencyOf(kindOf(slot)));
    if (kindOf(slot) === "store") slot.resultAt = clock.now + 1;
    if (slot.forwarded) slot.resultAt = clock.now + 1 + this.hardware.l1d.latency;
    clock.after(1, () =>
      this.#memory.data(data, () => {
        slot.lineArrived = true;
        slot.resultAt = Math.min(slot.resultAt, clock.now);
      }),
    );
  }

  #dispatch(): void {
    const { core, l1i } = this.hardware;
    for (let count = 0; count < core.dispatchWidth && this.#fetchQueue.length > 0; count++) {
      const slot = this.#fetchQueue[0];
      if (slot.fetchedAt + l1i.latency > this.#clock.now || this.#rob.length === core.rob) return;
      if (slot.lookup.data && this.#lsq.length === core.lsq) return;
      this.#findProducers(slot);
      if (slot.lookup.data) this.#lsq.push(slot);
      this.#rob.push(slot);
      this.#unissued.push(slot);
      this.#fetchQueue.shift();
    }
  }

  #findProducers(slot: Slot): void {
    const { kind, sources, destination } = slot.executed.instruction;
    for (const source of sources) {
      const writer = this.#lastWriters[source];
      if (writer) slot.producers.push(writer);
    }
    if (destination !== NO_REGISTER) this.#lastWriters[destination] = slot;
    if (kind !== "load" && kind !== "atomic") return;
    const feeds = (older: Slot) => writesMemory(older) && overlap(older.executed, slot.executed);
    const store = this.#lsq.findLast(feeds) ?? this.#storeBuffer.findLast(feeds);
    if (store) slot.producers.push(store);
    slot.forwarded = store !== undefined;
  }

  #fetch(): void {
    const { fetchWidth, fetchQueue, mispredictPenalty } = this.hardware.core;
    const { now } = this.#clock;
    if (this.#mispredicted && now < this.#mispredicted.resultAt + mispredictPenalty) return;
    for (let count = 0; count < fetchWidth && this.#fetchQueue.length < fetchQueue; count++) {
      if (this.#fetched === this.#stream.length) return;
      const slot = (this.#fetching ??= this.#request(this.#stream[this.#fetched]));
      if (slot.fetchedAt > now) return;
      this.#fetchQueue.push(slot);
      this.#fetching = undefined;
      this.#fetched++;
      if (slot.lookup.mispredicted) this.#mispredicted = slot;
      if (slot.lookup.mispredicted || isTaken(slot.executed)) return;
    }
  }

  #request(executed: Executed): Slot {
    const lookup = this.#contents.step(executed);
    const units = this.#units[UNIT_OF[executed.instruction.kind] ?? "intAlu"];
    const slot = {
      executed,
      lookup,
      units,
      fetchedAt: NEVER,
      producers: [],
      forwarded: false,
      resultAt: NEVER,
      lineArrived: false,
    };
    this.#memory.fetch(lookup.fetch, () => (slot.fetchedAt = this.#clock.now));
    return slot;
  }
}
