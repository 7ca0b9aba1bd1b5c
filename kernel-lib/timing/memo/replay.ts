import type { Arena, Fields } from "../../wasm/arena.js";
import { hold, max, rarely, repeatWhile, type Variable, when } from "../../wasm/builder.js";
import { as32, as64, pick, type Value } from "../../wasm/value.js";
import { accessTimer, type Assembly } from "../assembly.js";
import { loadedAt } from "../parts/core/core.js";
import type { Line } from "../parts/memory/set-table.js";
import type { Timer } from "../parts/memory/timers.js";
import { isKind, type Operation } from "../parts/operation.js";
import type { Stretch, Visitor } from "../parts/walker.js";
import type { Place } from "./place.js";
import type { ScheduleBook } from "./schedule-book.js";
import { EXIT, HEADER, MISPREDICTED, Question, ROW, ROWS_START, TAKEN } from "./schedule.js";

type Row = Fields<keyof typeof ROW.offsets>;

/**
 * Times instructions by their schedules, with no pipeline. Memory and the store queue are asked just what the pipeline
 * would ask, and at the same cycles. Where an answer is not the one assumed, it turns to the variant that has it.
 */
export class Replay implements Visitor {
  readonly #assembly: Assembly;
  readonly #place: Place;
  readonly #book: ScheduleBook;
  /** Of the last instruction before the schedule under way, for the accountant. */
  readonly #before: Record<"entered" | "committed", Variable>;
  /** The commit of the last instruction so far, and the cycles in the reorder buffer that have not been collected. */
  readonly #committed: Variable;
  readonly #robCycles: Variable;

  constructor(arena: Arena, assembly: Assembly, place: Place, book: ScheduleBook) {
    this.#assembly = assembly;
    this.#place = place;
    this.#book = book;
    this.#before = { entered: arena.variable("u64"), committed: arena.variable("u64") };
    this.#committed = arena.variable("u64");
    this.#robCycles = arena.variable("u64");
  }

  /** Notes where the core has got to, before that is lost. */
  takeOver(): void {
    const { core, walker } = this.#assembly;
    core.fetch(walker.stream.operation);
    this.#place.origin.set(core.fetched.minus(1));
    this.#before.entered.set(core.entered);
    this.#before.committed.set(core.committed);
    this.#committed.set(core.committed);
    this.#robCycles.set(0);
  }

  start(schedule: Value): void {
    const place = this.#place;
    place.schedule.set(schedule);
    place.done.set(0);
    place.end.set(this.#assembly.walker.stream.operation.blockLeft.times(ROW.bytes));
    place.way.set(0);
  }

  time(instructions: Value): void {
    const { walker, totals } = this.#assembly;
    walker.walk(instructions, this);
    const committed = hold(this.#timeOf(this.#lastRow.committed));
    totals.cycles.add(committed.minus(this.#committed));
    this.#committed.set(committed);

    // A schedule's own sum is added as it is left, so what is collected of it now is taken off beforehand.
    const early = this.#robCyclesOfRowsDone();
    totals.robCycles.add(this.#robCycles.plus(early));
    this.#robCycles.set(as64(0).minus(early));
  }

  readonly begin = (): void => when(this.#place.done.is(this.#place.end), () => this.#goOn());

  readonly code = (fetch: (timer: Timer<Line>) => void): void => {
    const { done, origin } = this.#place;
    const cycle = hold(this.#timeOf(this.#rowAt(done).fetched));
    const usual = hold(cycle.plus(this.#assembly.hardware.l1i.latency));
    fetch(accessTimer(this.#assembly, "code", cycle, origin));
    when(rarely(cycle.isNot(usual)), () => {
      this.#robCycles.add(this.#robCyclesOfRowsDone());
      when(done, () => this.#noteLastRow());
      this.#turn(done, Question.code, cycle);
      origin.set(cycle.minus(this.#assembly.hardware.l1i.latency + 1));
      this.start(this.#place.schedule);
    });
  };

  stretch({ length, accesses }: Stretch): void {
    const { operation } = this.#assembly.walker.stream;
    const first = hold(this.#place.done);
    const left = hold(accesses);
    this.#place.done.set(first.plus(length.times(ROW.bytes)));
    // Only the first instruction and the accesses can have waited for anything.
    this.#explainIf(left.and(1).is(0), operation, first);
    repeatWhile(left, () => {
      const index = hold(left.trailingZeros);
      const own = this.#assembly.walker.stream.operationAhead(index);
      const offset = hold(first.plus(index.times(ROW.bytes)));
      this.#access(own, offset);
      this.#explainIf(as32(1), own, offset);
      left.set(left.and(left.minus(1)));
    });
  }

  readonly resolved = (taken: Value, mispredicted: Value): void => {
    this.#place.way.set(taken.times(TAKEN).plus(mispredicted.times(MISPREDICTED)));
    this.#assembly.accountant?.resolved(mispredicted);
  };

  #goOn(): void {
    const [{ schedule, origin, way }, { stream }] = [this.#place, this.#assembly.walker];
    this.#robCycles.add(HEADER.at(0, schedule).robCycles);
    this.#noteLastRow();
    const exit = EXIT.at(HEADER.bytes, hold(schedule.plus(way.times(EXIT.bytes))));
    const next = hold(exit.to);
    // An exit that has not been used leads to address 0, where there is no operation.
    when(rarely(HEADER.at(0, next).operation.isNot(stream.address)), () => {
      const link = this.#book.next(schedule, hold(way), stream.address);
      next.set(link.to);
      exit.to.set(next);
      exit.advance.set(link.advance);
    });
    origin.add(exit.advance);
    this.start(next);
  }

  #noteLastRow(): void {
    if (!this.#assembly.accountant) return;
    this.#before.entered.set(this.#enteredAt(this.#lastRow));
    this.#before.committed.set(this.#timeOf(this.#lastRow.committed));
  }

  #robCyclesOfRowsDone(): Value {
    const [total, offset] = [hold(as64(0)), hold(as32(0))];
    repeatWhile(offset.below(this.#place.done), () => {
      total.add(this.#rowAt(offset).committed.minus(this.#rowAt(offset).dispatched));
      offset.add(ROW.bytes);
    });
    return total;
  }

  /** The same steps as in `Core.access`, whose times are the row's. */
  #access(operation: Operation, offset: Value): void {
    const [writes, isStore] = [operation.writes.and(1), isKind(operation.kind, "store")];
    const { core, walker, hardware } = this.#assembly;
    const row = this.#rowAt(offset);
    const address = walker.stream.nextWord();
    const forwardedAt = hold(as64(0));
    when(isStore.is(0), () => {
      forwardedAt.set(core.stores.forwardedAt(address, operation.accessBytes, hold(this.#timeOf(row.dispatched))));
      when(rarely(forwardedAt.above(this.#timeOf(row.issued))), () =>
        this.#turn(offset, Question.forwarding, forwardedAt),
      );
    });
    const asked = hold(this.#timeOf(row.issued).plus(1));
    const [arrival, hit] = [hold(asked), asked.plus(hardware.l1d.latency)];
    const timer = accessTimer(this.#assembly, "data", arrival, this.#place.origin);
    walker.hierarchy.accessData(address, writes, timer, operation.pc);
    when(rarely(arrival.isNot(hit)), () =>
      when(forwardedAt.or(isStore).is(0), () => this.#turn(offset, Question.data, arrival)),
    );
    when(writes, () => {
      const room = hold(core.stores.roomAt);
      when(rarely(room.above(this.#timeOf(row.committed))), () => this.#turn(offset, Question.room, room));
      const executedAt = pick(isStore, asked, loadedAt(forwardedAt, hit, arrival));
      core.stores.add(operation, address, executedAt, max(this.#timeOf(row.committed), arrival));
    });
  }

  #turn(offset: Value, question: number, cycle: Value): void {
    const { schedule, origin } = this.#place;
    schedule.set(this.#book.turn(schedule, hold(offset.plus(question)), hold(as32(cycle.minus(origin)))));
  }

  #explainIf(condition: Value, operation: Operation, offset: Value): void {
    const { accountant } = this.#assembly;
    if (!accountant) return;
    const [row, previous] = [this.#rowAt(offset), this.#rowAt(offset.minus(ROW.bytes))];
    const explain = (): void =>
      accountant.explain(operation, {
        entered: hold(this.#enteredAt(row)),
        committed: hold(this.#timeOf(row.committed)),
        before: {
          entered: hold(pick(offset, this.#enteredAt(previous), this.#before.entered)),
          committed: hold(pick(offset, this.#timeOf(previous.committed), this.#before.committed)),
        },
      });
    when(rarely(accountant.isWatchingAfter(this.#place.origin)), () => when(condition, explain));
  }

  #rowAt(offset: Value): Row {
    return ROW.at(ROWS_START, this.#place.schedule.plus(offset));
  }

  get #lastRow(): Row {
    return this.#rowAt(this.#place.done.minus(ROW.bytes));
  }

  #timeOf(field: Value): Value {
    return this.#place.origin.plus(field);
  }

  #enteredAt({ issued, dispatched }: Row): Value {
    return this.#timeOf(this.#assembly.hardware.core.order === "in-order" ? issued : dispatched);
  }
}
