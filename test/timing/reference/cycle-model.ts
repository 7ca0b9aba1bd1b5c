// The pipeline of docs/machines.md the plain way: real queues, and every stage once in every cycle.
// Within a cycle the stages act from last to first, so an entry that is freed in a cycle can be taken again in it.
// `squashWidth` needs the length of a wrong path, which is not run. If the branch took n cycles from dispatch to its
// result, the guess is the instructions dispatched in the n busy cycles before it, or the room in the ROB if that is less.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";
import { type InstructionKind, NO_REGISTER } from "../../../kernel-lib/model/events.js";
import { type Executed, isTaken } from "../../support/events.js";
import { type Lookup, NaiveMachine } from "./naive-machine.js";
import { NaiveStoreSets } from "./naive-store-sets.js";
import { Clock, TimedMemory } from "./timed-memory.js";

/** An instruction on its way through the pipeline. */
interface Slot {
  executed: Executed;
  lookup: Lookup;
  fetchedAt: number;
  dispatchedAt: number;
  issuedAt: number;
  /** The instructions whose results it still needs. */
  producers: Slot[];
  /** When each unit that could execute it is free. */
  units: number[];
  /** The store that it takes its data from. */
  feeder: Slot | undefined;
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
const readsMemory = (slot: Slot) => kindOf(slot) === "load" || kindOf(slot) === "atomic";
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
  readonly #storeSets: NaiveStoreSets<Slot> | undefined;
  /** What was thrown away after a load that issued too soon, and is to be fetched again. */
  readonly #squashed: Slot[] = [];
  #stream: readonly Executed[] = [];
  #fetched = 0;
  #committed = 0;
  readonly #dispatches: number[] = [];
  #squashing = 0;
  #fetching: Slot | undefined;
  /** Fetch waits for its result. */
  #mispredicted: Slot | undefined;

  constructor(readonly hardware: Hardware) {
    this.#contents = new NaiveMachine(hardware);
    this.#memory = new TimedMemory(hardware, this.#clock);
    this.#storeSets = hardware.storeSets && new NaiveStoreSets(hardware.storeSets);
    this.#units = Object.fromEntries(Object.entries(hardware.units).map(([unit, n]) => [unit, new Array(n).fill(0)]));
  }

  get mispredictions(): number {
    return this.#contents.counters.mispredictions;
  }

  /** The cycle of the last commit. A model runs once. */
  run(stream: readonly Executed[]): number {
    this.#stream = stream;
    while (this.#committed < stream.length) {
      this.#clock.tick();
      this.#drain();
      this.#commit();
      this.#issue();
      this.#dispatch();
      this.#fetch();
      this.robCycles += this.#rob.length;
    }
    return this.#clock.now;
  }

  #drain(): void {
    while (this.#storeBuffer[0]?.lineArrived) this.#storeBuffer.shift();
  }

  #commit(): void {
    const { commitWidth, storeBuffer, commitDelay = 0, lateStores } = this.hardware.core;
    for (let count = 0; count < commitWidth && this.#rob.length > 0; count++) {
      const slot = this.#rob[0];
      if (slot.resultAt + commitDelay >= this.#clock.now) return;
      if (writesMemory(slot)) {
        if (this.#storeBuffer.length === storeBuffer) return;
        this.#storeBuffer.push(slot);
        if (lateStores && kindOf(slot) === "store") this.#access(slot);
        this.#drain();
      }
      for (const learn of slot.lookup.lessons) learn();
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

  #isReady({ producers, dispatchedAt, feeder }: Slot): boolean {
    const { now } = this.#clock;
    if (now <= dispatchedAt + (this.hardware.core.issueDelay ?? 0)) return false;
    // With a predictor, a load learns of its store only when that has issued.
    if (feeder && feeder.resultAt > now && (!this.#storeSets || feeder.issuedAt <= now)) return false;
    while (producers.length > 0 && producers[producers.length - 1].resultAt <= now) producers.pop();
    return producers.length === 0;
  }

  #takeUnit(slot: Slot): boolean {
    const [{ now }, { units }] = [this.#clock, slot];
    const free = units.findIndex((freeAt) => freeAt <= now);
    if (free >= 0) units[free] = now + (BLOCKING.includes(kindOf(slot)) ? this.#latencyOf(slot) : 1);
    return free >= 0;
  }

  #latencyOf({ executed }: Slot): number {
    const { kind, sources } = executed.instruction;
    const latencies: Record<string, number> = this.hardware.latencies;
    const fused = kind === "fpMultiply" && sources.length === 3 ? latencies.fpFused : undefined;
    return fused ?? latencies[kind] ?? latencies.intAlu;
  }

  #execute(slot: Slot): void {
    const clock = this.#clock;
    slot.issuedAt = clock.now;
    if (!slot.lookup.data) return void (slot.resultAt = clock.now + this.#latencyOf(slot));
    if (kindOf(slot) === "store") slot.resultAt = clock.now + 1;
    if (slot.feeder) slot.resultAt = clock.now + 1 + this.hardware.l1d.latency;
    if (kindOf(slot) !== "store" || !this.hardware.core.lateStores) clock.after(1, () => this.#access(slot));
    if (this.#storeSets && writesMemory(slot)) this.#checkOrder(slot, this.#storeSets);
  }

  #access(slot: Slot): void {
    this.#memory.data(slot.lookup.data!, () => {
      slot.lineArrived = true;
      slot.resultAt = Math.min(slot.resultAt, this.#clock.now);
    });
  }

  /** Throws away the first load that has passed this store, and all that came after it. */
  #checkOrder(store: Slot, storeSets: NaiveStoreSets<Slot>): void {
    const grainOf = ({ executed }: Slot) => Math.floor(executed.address / storeSets.description.grainBytes);
    const younger = this.#lsq.slice(this.#lsq.indexOf(store) + 1);
    const load = younger.find(
      (one) => readsMemory(one) && one.issuedAt < store.issuedAt && grainOf(one) === grainOf(store),
    );
    if (!load) return;
    storeSets.join(load.executed.instruction.pc, store.executed.instruction.pc);
    const gone = [
      ...this.#rob.splice(this.#rob.indexOf(load)),
      ...this.#fetchQueue.splice(0),
      this.#fetching ?? [],
    ].flat();
    for (const queue of [this.#lsq, this.#unissued]) while (gone.includes(queue.at(-1)!)) queue.pop();
    for (const slot of gone) slot.resultAt = 0;
    for (const slot of this.#rob) this.#noteWriter(slot);
    this.#squashed.unshift(...gone);
    [this.#fetching, this.#mispredicted] = [undefined, store];
  }

  #dispatch(): void {
    const { core, l1i } = this.hardware;
    for (let count = 0; count < core.dispatchWidth && this.#fetchQueue.length > 0; count++) {
      const slot = this.#fetchQueue[0];
      if (slot.fetchedAt + l1i.latency + (core.frontEndDepth ?? 0) > this.#clock.now || !this.#hasRoomFor(slot)) return;
      this.#dispatches.push((slot.dispatchedAt = this.#clock.now));
      this.#findProducers(slot);
      if (slot.lookup.data) this.#lsq.push(slot);
      this.#rob.push(slot);
      this.#unissued.push(slot);
      this.#fetchQueue.shift();
    }
  }

  #hasRoomFor(slot: Slot): boolean {
    const { rob, lsq, issueQueue, accessesStayQueued, loadQueue, storeQueue } = this.hardware.core;
    const isUnderWay = ({ issuedAt, resultAt }: Slot) => issuedAt !== NEVER && resultAt > this.#clock.now;
    const staying = accessesStayQueued ? this.#lsq.filter(isUnderWay).length : 0;
    if (this.#rob.length === rob || this.#unissued.length + staying === issueQueue) return false;
    if (loadQueue && readsMemory(slot) && this.#lsq.filter(readsMemory).length === loadQueue) return false;
    if (
      storeQueue &&
      writesMemory(slot) &&
      this.#lsq.filter(writesMemory).length + this.#storeBuffer.length === storeQueue
    )
      return false;
    return !slot.lookup.data || this.#lsq.length < lsq;
  }

  #findProducers(slot: Slot): void {
    const { pc, sources } = slot.executed.instruction;
    for (const source of sources) {
      const writer = this.#lastWriters[source];
      if (writer) slot.producers.push(writer);
    }
    this.#noteWriter(slot);
    const predicted = slot.lookup.data && this.#storeSets?.dispatch(pc, writesMemory(slot) ? slot : undefined);
    if (predicted) slot.producers.push(predicted);
    const feeds = (older: Slot) => writesMemory(older) && overlap(older.executed, slot.executed);
    if (readsMemory(slot)) slot.feeder = this.#lsq.findLast(feeds) ?? this.#storeBuffer.findLast(feeds);
  }

  #noteWriter(slot: Slot): void {
    const { destination } = slot.executed.instruction;
    if (destination !== NO_REGISTER) this.#lastWriters[destination] = slot;
  }

  #fetch(): void {
    const { fetchWidth, fetchQueue, mispredictPenalty, frontEndDepth = 0, dispatchWidth } = this.hardware.core;
    const { now } = this.#clock;
    const branch = this.#mispredicted;
    if (branch?.resultAt === now) this.#squashing = branch.lookup.mispredicted ? this.#cyclesToSquash(branch) : 0;
    if (branch && now < branch.resultAt + mispredictPenalty + this.#squashing) return;
    for (
      let count = 0;
      count < fetchWidth && this.#fetchQueue.length < fetchQueue + frontEndDepth * dispatchWidth;
      count++
    ) {
      const next = (this.#fetching ?? this.#squashed[0])?.executed ?? this.#stream[this.#fetched];
      if (next === undefined || (count > 0 && this.#startsFetchBlock(next))) return;
      const slot = (this.#fetching ??= this.#request(next, this.#squashed.shift()?.lookup ?? this.#lookUpNext()));
      if (slot.fetchedAt > now) return;
      this.#fetchQueue.push(slot);
      this.#fetching = undefined;
      if (slot.lookup.mispredicted) this.#mispredicted = slot;
      if (slot.lookup.mispredicted || isTaken(slot.executed)) return;
    }
  }

  #cyclesToSquash({ dispatchedAt, resultAt }: Slot): number {
    const { rob, squashWidth = Infinity } = this.hardware.core;
    const recent = this.#dispatches.slice(-rob);
    const [since] = [...new Set(recent)].slice(dispatchedAt - resultAt);
    const inTheSameTime = recent.filter((cycle) => cycle >= since);
    return Math.floor(Math.min(inTheSameTime.length, rob - this.#rob.length) / squashWidth);
  }

  #startsFetchBlock({ instruction: { pc, bytes } }: Executed): boolean {
    const { fetchBytes = Infinity } = this.hardware.core;
    return Math.floor((pc - 1) / fetchBytes) !== Math.floor((pc + bytes - 1) / fetchBytes);
  }

  #lookUpNext(): Lookup {
    return this.#contents.step(this.#stream[this.#fetched++], this.hardware.predictor.learnsAtCommit);
  }

  #request(executed: Executed, lookup: Lookup): Slot {
    const units = this.#units[UNIT_OF[executed.instruction.kind] ?? "intAlu"];
    const slot = {
      executed,
      lookup,
      units,
      fetchedAt: NEVER,
      dispatchedAt: NEVER,
      issuedAt: NEVER,
      producers: [],
      feeder: undefined,
      resultAt: NEVER,
      lineArrived: false,
    };
    this.#memory.fetch(lookup.fetch, () => (slot.fetchedAt = this.#clock.now));
    return slot;
  }
}
