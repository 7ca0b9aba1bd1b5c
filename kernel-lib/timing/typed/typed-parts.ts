import type { PartReport } from "../../model/part-report.js";
import { callHost, type HostFunction } from "../../wasm/builder.js";
import type { Operand, Value } from "../../wasm/value.js";
import { Answers } from "./answers.js";
import type { Declarations } from "./hooks.js";
import type { RunningPart } from "./running-part.js";

type Counters = PartReport["counters"];

/** A part that has started, and the functions of 32-bit integers through which generated code calls it. */
export interface Started<Call extends string> {
  running: Pick<RunningPart<Declarations>, "report">;
  /** One is undefined if the part has no use for it. */
  calls: Record<Call, HostFunction | undefined>;
}

/** Generates the calls of one part. */
export interface Link<Call extends string> {
  /** For a call that passes its result through `Answers.note`. */
  ask(call: Call, ...operands: Operand[]): Value;
  tell(call: Call, ...operands: Operand[]): void;
}

/** The typed parts of one model. Those of a copy never start: it repeats its original's answers. */
export class TypedParts {
  readonly answers: Answers = new Answers();
  readonly #isCopy: boolean;
  readonly #started: { field: string; running: Started<string>["running"]; uncounted: Counters }[] = [];

  constructor({ isCopy = false }: { isCopy?: boolean } = {}) {
    this.#isCopy = isCopy;
  }

  link<Call extends string>(field: string, start: (answers: Answers) => Started<Call>): Link<Call> {
    if (this.#isCopy) return { ask: () => callHost(this.answers.repeat), tell: () => undefined };
    const { running, calls } = start(this.answers);
    this.#started.push({ field, running, uncounted: {} });
    return {
      ask: (call, ...operands) => callHost(calls[call] as HostFunction, ...operands),
      tell: (call, ...operands) => void (calls[call] && callHost(calls[call], ...operands)),
    };
  }

  /** What the parts' own counters gain during `run` is left out of their reports. */
  withoutCounting(run: () => void): void {
    const before = this.reports();
    run();
    for (const [index, part] of this.#started.entries()) {
      part.uncounted = less(part.running.report().counters, before[index].counters);
    }
  }

  reports(): PartReport[] {
    return this.#started.map(({ field, running, uncounted }) => {
      const report = running.report();
      return { field, ...report, counters: less(report.counters, uncounted) };
    });
  }
}

function less(counters: Counters, others: Counters): Counters {
  const ofOthers = new Map(Object.entries(others));
  return Object.fromEntries(Object.entries(counters).map(([name, count]) => [name, count - (ofOthers.get(name) ?? 0)]));
}
