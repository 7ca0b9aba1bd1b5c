import { type Arena, type Fields, Struct } from "../../wasm/arena.js";
import { callHost, hold, rarely, repeat, when } from "../../wasm/builder.js";
import type { Value } from "../../wasm/value.js";
import { OPERATION } from "../parts/operation.js";
import type { Rehearsal } from "./rehearsal.js";
import { HEADER, Question, ROW, ROWS_START, SOURCE } from "./schedule.js";

/** For schedules and states. The host gives a page only when it is first written. */
const MOST_BYTES = 2 ** 26;
/** There are this many slots for states, and as many for links. */
const SLOT_BITS = 19;
const SLOTS = 2 ** SLOT_BITS;
const MOST_LINKS = SLOTS / 2;
/** More than a unit of instructions can add. */
const SPARE_BYTES = 2 ** 23;
const [GOLDEN_RATIO, OTHER_ODD] = [0x9e37_79b1, 0x85eb_ca6b];

const AT = HEADER.offsets;

const LINK = new Struct({ from: "u32", key: "u32", to: "u32", advance: "u32" });

type Link = Fields<keyof typeof LINK.offsets>;

/** The schedules that are known, and the links between them. One that is missing is made by a rehearsal. */
export class ScheduleBook {
  /** How many links it has had to make, ever. */
  misses: number = 0;
  readonly #arena: Arena;
  readonly #rehearsal: Rehearsal;
  readonly #mostBytes: number;
  /** Hash tables. A state's slot has its hash and the first schedule from it. */
  readonly #states: number;
  readonly #links: number;
  /** States lie among the sources. */
  readonly #sources: number;
  readonly #schedules: number;
  #sourcesEnd: number;
  #schedulesEnd: number;
  #missesBefore: number = 0;
  /** The schedule at whose end the core is. */
  #rehearsed: number = 0;

  constructor(arena: Arena, rehearsal: Rehearsal, mostBytes: number = MOST_BYTES) {
    this.#mostBytes = mostBytes;
    this.#arena = arena;
    this.#rehearsal = rehearsal;
    this.#states = arena.allocate(8 * SLOTS);
    this.#links = arena.allocate(LINK.bytes * SLOTS);
    this.#sources = this.#sourcesEnd = arena.allocate(mostBytes + SPARE_BYTES);
    this.#schedules = this.#schedulesEnd = arena.allocate(mostBytes + SPARE_BYTES);
  }

  get isFull(): boolean {
    const used = this.#sourcesEnd - this.#sources + (this.#schedulesEnd - this.#schedules);
    return used > this.#mostBytes || this.misses - this.#missesBefore > MOST_LINKS;
  }

  clear(): void {
    this.#arena.bytes.fill(0, this.#states, this.#sources);
    this.#sourcesEnd = this.#sources;
    this.#schedulesEnd = this.#schedules;
    this.#missesBefore = this.misses;
  }

  /** Run by the host: the schedule from the core's present state, for the instructions from this operation on. */
  scheduleFromCore(operation: number): number {
    const { words } = this.#arena;
    const state = this.#sourcesEnd;
    const end = this.#rehearsal.save(operation, state);
    this.#rehearsed = 0;
    const hash = hashOf(words, state / 4, end / 4, operation);
    for (let slot = hash >>> (32 - SLOT_BITS); ; slot = (slot + 1) % SLOTS) {
      const at = this.#states / 4 + 2 * slot;
      const known = words[at + 1];
      if (known === 0) {
        this.#sourcesEnd = end;
        words[at] = hash;
        return (words[at + 1] = this.#add(operation, state, 0, 0, 0));
      }
      if (words[at] === hash && this.#startsFrom(known, operation, state, end)) return known;
    }
  }

  /** In generated code: what follows a schedule that was left in this way, for this operation. */
  next(schedule: Value, way: Value, operation: Value): Link {
    return this.#link(schedule, hold(operation.plus(way)), (link) => {
      link.to.set(callHost(this.#follow, schedule, way, operation));
      link.advance.set(this.#rehearsal.advance);
    });
  }

  /**
   * In generated code: what takes over from a schedule that gets this answer. After a wait for code, that is a schedule
   * that starts with the row that waited. Otherwise it is a variant, with the same rows.
   */
  turn(schedule: Value, question: Value, answer: Value): Value {
    const last = HEADER.at(0, schedule);
    when(last.question.xor(question).or(last.answer.xor(answer)), () => {
      const from = hold(schedule.plus(ROWS_START).plus(question));
      const link = this.#link(from, answer, ({ to }) => to.set(callHost(this.#turn, schedule, question, answer)));
      last.turnedTo.set(link.to);
      last.question.set(question);
      last.answer.set(answer);
    });
    return last.turnedTo;
  }

  #link(from: Value, key: Value, make: (link: Link) => void): Link {
    const hash = from.plus(key.times(OTHER_ODD)).times(GOLDEN_RATIO);
    const slot = hold(hash.shiftRight(32 - SLOT_BITS));
    const link = LINK.at(this.#links, slot.and(SLOTS - 1).times(LINK.bytes));
    repeat((leaveIf) => {
      leaveIf(link.from.xor(from).or(link.key.xor(key)).is(0));
      leaveIf(link.from.is(0));
      slot.add(1);
    });
    when(rarely(link.from.is(0)), () => {
      make(link);
      link.from.set(from);
      link.key.set(key);
    });
    return link;
  }

  readonly #follow = (schedule: number, way: number, operation: number): number => {
    this.misses++;
    if (this.#rehearsed !== schedule) this.#rehearse(schedule);
    this.#rehearsal.leave(way);
    return this.scheduleFromCore(operation);
  };

  readonly #turn = (schedule: number, question: number, answer: number): number => {
    this.misses++;
    const [parent, operation] = [this.#read(schedule, AT.source), this.#read(schedule, AT.operation)];
    if (question % ROW.bytes !== Question.code)
      return this.#add(operation, this.#read(parent, SOURCE.offsets.state), parent, question, answer);
    const rows = question / ROW.bytes;
    this.#rehearsal.run(schedule, rows);
    this.#rehearsal.awaitCode(answer);
    return this.scheduleFromCore(operation + rows * OPERATION.bytes);
  };

  #add(operation: number, state: number, parent: number, question: number, answer: number): number {
    const { words } = this.#arena;
    const [schedule, source] = [this.#schedulesEnd, this.#sourcesEnd];
    words[(source + SOURCE.offsets.state) / 4] = state;
    words[(source + SOURCE.offsets.parent) / 4] = parent;
    words[(source + SOURCE.offsets.question) / 4] = question;
    words[(source + SOURCE.offsets.answer) / 4] = answer;
    words.fill(0, schedule / 4, (schedule + ROWS_START) / 4);
    words[(schedule + AT.source) / 4] = source;
    words[(schedule + AT.operation) / 4] = operation;
    words[(schedule + AT.robCycles) / 4] = this.#rehearse(schedule);
    this.#sourcesEnd += SOURCE.bytes;
    this.#schedulesEnd += ROWS_START + ROW.bytes * this.#rowsOf(schedule);
    return schedule;
  }

  #rehearse(schedule: number): number {
    this.#rehearsed = schedule;
    return this.#rehearsal.run(schedule, this.#rowsOf(schedule));
  }

  #rowsOf(schedule: number): number {
    return this.#arena.bytes[this.#read(schedule, AT.operation) + OPERATION.offsets.blockLeft];
  }

  /** A state's words say where it ends, so one is never the start of another. */
  #startsFrom(schedule: number, operation: number, state: number, end: number): boolean {
    const { words } = this.#arena;
    const distance = (this.#read(this.#read(schedule, AT.source), SOURCE.offsets.state) - state) >> 2;
    for (let word = state >>> 2; word < end >>> 2; word++) if (words[word] !== words[word + distance]) return false;
    return this.#read(schedule, AT.operation) === operation;
  }

  #read(record: number, field: number): number {
    return this.#arena.words[(record + field) >>> 2];
  }
}

function hashOf(words: Uint32Array, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let word = start; word < end; word++) hash = (Math.imul(hash, 33 * 8191) + words[word]) | 0;
  return Math.imul(hash ^ (hash >>> 15), GOLDEN_RATIO) >>> 0;
}
