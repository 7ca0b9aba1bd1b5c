import type { Spool } from "../../base/spool.js";
import type { EventBatch } from "../../model/events.js";
import { OPERATION_CLASSES, PLAIN_EVENTS, type SeenUnit } from "../../model/point-events.js";
import { UNIT } from "../../model/recording.js";
import { Arena, cell } from "../../wasm/arena.js";
import { defineProcedure, hold } from "../../wasm/builder.js";
import type { Procedure } from "../../wasm/module.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { UNTIMED } from "../parts/memory/timers.js";
import { Walker } from "../parts/walker.js";
import { LONG_WARM_UP } from "../warming-error.js";
import type { Bounds } from "./bounds.js";
import { EveryMachine } from "./every-machine.js";
import { type Library, LibraryWriter, type LivePoint } from "./library.js";
import { NoteTaker } from "./note-taker.js";
import { OperationCounter } from "./operation-counter.js";
import { RecentUnits } from "./recent-units.js";
import { Signals } from "./signals.js";
import { UnitCounts } from "./unit-counts.js";

/** Decides, when a unit has run, on which shelves it goes. */
export interface Chooser {
  readonly shelves: number;
  /** A long point has LONG_WARM_UP more warm-up than the others. */
  see(seen: SeenUnit, keep: (shelf: number, drawn: Pick<LivePoint, "weight" | "draw">, isLong?: boolean) => void): void;
}

/** The plain events that a walker counts, which are the first in its tally too. */
const TALLIED = PLAIN_EVENTS.length - OPERATION_CLASSES.length;

/** Watches a program, warming every machine within some bounds at once, and keeps the units that a chooser picks. */
export class Capture {
  readonly #arena: Arena = new Arena();
  readonly #placeCell: number = this.#arena.allocate(4);
  readonly #operations: OperationCounter = new OperationCounter(this.#arena);
  readonly #notes: NoteTaker;
  readonly #machines: EveryMachine;
  readonly #walker: Walker;
  readonly #run: Procedure;
  readonly #unitsInPoint: number;
  readonly #recent: RecentUnits;
  readonly #writer: LibraryWriter;
  readonly #chooser: Chooser;
  readonly #counts: UnitCounts;
  #position: number = 0;

  /** `reference` must be within the bounds. */
  constructor(bounds: Bounds, reference: Hardware, chooser: Chooser, spool: Spool) {
    const signals = new Signals(bounds);
    // A fetch for each of the shortest lines is one, or some repeats of one, for each of the longer.
    const l1is = [
      ...signals.l1i.map(({ part }) => part),
      ...signals.systems.flatMap(({ l1i }) => l1i.design.geometry ?? []),
    ];
    const lineBytes = Math.min(reference.l1i.lineBytes, ...l1is.map(({ offsetBits }) => 2 ** offsetBits));
    this.#notes = new NoteTaker(this.#arena, signals);
    this.#machines = new EveryMachine(this.#arena, signals, this.#notes);
    this.#walker = new Walker(
      this.#arena,
      { ...reference, l1i: { ...reference.l1i, lineBytes } },
      { parts: this.#machines },
    );
    this.#walker.riders.push(this.#operations);
    this.#run = defineProcedure(this.#arena.memory, (count) => this.#loop(count));
    this.#unitsInPoint = 1 + bounds.warmUp / UNIT;
    this.#recent = new RecentUnits(this.#unitsInPoint + LONG_WARM_UP / UNIT);
    this.#writer = new LibraryWriter(bounds, chooser.shelves, spool);
    this.#chooser = chooser;
    this.#counts = new UnitCounts(signals, reference);
  }

  consume(batch: EventBatch): void {
    const { stream } = this.#walker;
    stream.load(batch);
    this.#operations.learn(batch.blocks);
    this.#recent.append(batch);
    for (const end = this.#position + batch.instructions; this.#position < end;) {
      const place = this.#position % UNIT;
      if (place === 0) this.#recent.startUnit(stream.place);
      const length = Math.min(end - this.#position, UNIT - place);
      this.#arena.words[this.#placeCell / 4] = place;
      this.#run(length);
      this.#position += length;
      if (place + length === UNIT) this.#endUnit(UNIT);
    }
  }

  leadIn(batch: EventBatch): void {
    this.#walker.leadIn(batch);
  }

  finish(): Library {
    if (this.#position % UNIT > 0) this.#endUnit(this.#position % UNIT);
    const reports = this.#machines.reports();
    return this.#writer.finish({
      instructions: this.#position,
      ...this.#counts.totals,
      ...(reports.length > 0 && { reports }),
    });
  }

  #endUnit(length: number): void {
    const { causes, events } = this.#counts;
    const { counts: tallied } = this.#walker.tally;
    for (let index = 0; index < TALLIED; index++) causes[index] = tallied[index];
    tallied.fill(0);
    this.#operations.moveInto(causes, TALLIED);
    this.#notes.moveInto(causes, PLAIN_EVENTS.length);
    this.#counts.endUnit();
    this.#recent.endUnit(this.#notes.takeNotes());
    const unit = (this.#position - length) / UNIT;
    this.#chooser.see({ unit, length, events, causes }, (shelf, drawn, isLong) => {
      const units = this.#unitsInPoint + (isLong ? LONG_WARM_UP / UNIT : 0);
      const plain = Array.from(events.subarray(0, PLAIN_EVENTS.length));
      this.#writer.add(shelf, { unit, ...drawn, plain, ...this.#recent.window(units, length) });
    });
  }

  #loop(instructions: Value): void {
    const [walker, machines] = [this.#walker, this.#machines];
    const { instruction } = this.#notes;
    const first = hold(cell("u32", this.#placeCell));
    walker.walk(instructions, {
      code(fetch) {
        instruction.set(first);
        fetch(UNTIMED);
      },
      stretch(stretch) {
        const accesses = hold(stretch.accesses);
        walker.eachAccess(stretch, (address, writes, pc) => {
          instruction.set(first.plus(accesses.trailingZeros));
          accesses.set(accesses.and(accesses.minus(1)));
          machines.accessData(address, writes, UNTIMED, pc);
        });
        first.add(stretch.length);
        instruction.set(first.minus(1));
      },
    });
  }
}
