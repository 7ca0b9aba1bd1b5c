// Branch prediction, with no thought for speed. Counters have two bits and start weakly taken. The combined predictor's
// third table starts in favour of gshare, and is trained when the two disagree. Taken branches and jumps fill the BTB.
// The predictor of indirect jumps goes by the last three indirect targets, and overrules the BTB where it matches.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";
import { type Executed, isTaken } from "../../support/events.js";
import { NaiveTable } from "./naive-table.js";
import { type Lesson, NaiveTage, saturate } from "./naive-tage.js";

const scatter = (value: number) => Math.imul(value, 0x9e37_79b9) >>> 0;

class TwoBitCounters {
  readonly #values = new Map<number, number>();

  constructor(readonly entries: number) {}

  says(index: number): boolean {
    return this.#valueAt(index) >= 2;
  }

  train(index: number, up: boolean): void {
    this.#values.set(index % this.entries, saturate(this.#valueAt(index), up, 3));
  }

  #valueAt(index: number): number {
    return this.#values.get(index % this.entries) ?? 2;
  }
}

export class NaivePredictor {
  readonly #bimodal: TwoBitCounters;
  readonly #gshare: TwoBitCounters;
  readonly #prefersGshare: TwoBitCounters;
  readonly #targets: NaiveTable<number>;
  readonly #returns: number[];
  readonly #tage: NaiveTage | undefined;
  readonly #indirect = new Map<number, { key: number; target: number }>();
  #lastTargets = [0, 0, 0];
  #history = 0;

  constructor(readonly description: Hardware["predictor"]) {
    const { entries, btbSets, btbWays, returnStack } = description;
    [this.#bimodal, this.#gshare, this.#prefersGshare] = [0, 1, 2].map(() => new TwoBitCounters(entries));
    this.#targets = new NaiveTable(btbSets, btbWays);
    this.#returns = new Array(returnStack).fill(0);
    this.#tage = description.kind === "tage" ? new NaiveTage(description) : undefined;
  }

  /** Predicts a control transfer, and learns from it, but for what it adds to `lessons`. */
  mispredicts(executed: Executed, lessons: Lesson[]): boolean {
    if (this.description.kind === "perfect") return false;
    const { kind, pc, bytes } = executed.instruction;
    const returns = this.#returns;
    if (returns.length > 0 && kind === "return") {
      // A ring: what is popped comes round again as the oldest entry.
      returns.unshift(returns.pop()!);
      return returns[0] !== executed.next;
    }
    if (returns.length > 0 && (kind === "call" || kind === "indirectCall")) {
      returns.shift();
      returns.push(pc + bytes);
    }
    const index = pc / 2;
    const predictsTaken = kind !== "branch" || this.#direction(index, isTaken(executed), lessons);
    const predicted = (predictsTaken ? this.#targets.peek(index) : undefined) ?? pc + bytes;
    if (isTaken(executed)) this.#targets.use(index, executed.next);
    return (
      ((kind.startsWith("indirect") ? this.#alongPath(pc, executed.next) : undefined) ?? predicted) !== executed.next
    );
  }

  #alongPath(pc: number, target: number): number | undefined {
    const { indirectEntries } = this.description;
    if (!indirectEntries) return undefined;
    const key = this.#lastTargets.reduce((mixed, one, age) => mixed ^ ((scatter(one) >>> 21) << (11 * age)), pc);
    const index = (scatter(key) >>> 16) % indirectEntries;
    const known = this.#indirect.get(index);
    this.#indirect.set(index, { key, target });
    this.#lastTargets = [target, ...this.#lastTargets.slice(0, 2)];
    return known?.key === key ? known.target : undefined;
  }

  #direction(index: number, taken: boolean, lessons: Lesson[]): boolean {
    if (this.#tage) return this.#tage.predict(index, taken, lessons);
    const { kind, historyBits } = this.description;
    const hashed = index ^ this.#history;
    const bimodal = this.#bimodal.says(index);
    const gshare = this.#gshare.says(hashed);
    const usesGshare = kind === "gshare" || (kind === "combined" && this.#prefersGshare.says(index));
    lessons.push(() => {
      this.#bimodal.train(index, taken);
      this.#gshare.train(hashed, taken);
      if (bimodal !== gshare) this.#prefersGshare.train(index, gshare === taken);
    });
    this.#history = (2 * this.#history + Number(taken)) % 2 ** historyBits;
    return usesGshare ? gshare : bimodal;
  }
}
