// Branch prediction as docs/machines.md describes it, with no thought for speed.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";
import { type Executed, isTaken } from "../../support/events.js";
import { NaiveTable } from "./naive-table.js";

class TwoBitCounters {
  readonly #values = new Map<number, number>();

  constructor(readonly entries: number) {}

  says(index: number): boolean {
    return this.#valueAt(index) >= 2;
  }

  train(index: number, up: boolean): void {
    this.#values.set(index % this.entries, Math.min(3, Math.max(0, this.#valueAt(index) + (up ? 1 : -1))));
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
  #history = 0;

  constructor(readonly description: Hardware["predictor"]) {
    const { entries, btbSets, btbWays, returnStack } = description;
    [this.#bimodal, this.#gshare, this.#prefersGshare] = [0, 1, 2].map(() => new TwoBitCounters(entries));
    this.#targets = new NaiveTable(btbSets, btbWays);
    this.#returns = new Array(returnStack).fill(0);
  }

  /** Predicts a control transfer, and learns from it. */
  mispredicts(executed: Executed): boolean {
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
    const predictsTaken = kind !== "branch" || this.#direction(index, isTaken(executed));
    const predicted = (predictsTaken ? this.#targets.peek(index) : undefined) ?? pc + bytes;
    if (isTaken(executed)) this.#targets.use(index, executed.next);
    return predicted !== executed.next;
  }

  #direction(index: number, taken: boolean): boolean {
    const { kind, historyBits } = this.description;
    const hashed = index ^ this.#history;
    const bimodal = this.#bimodal.says(index);
    const gshare = this.#gshare.says(hashed);
    const usesGshare = kind === "gshare" || (kind === "combined" && this.#prefersGshare.says(index));
    this.#bimodal.train(index, taken);
    this.#gshare.train(hashed, taken);
    if (bimodal !== gshare) this.#prefersGshare.train(index, gshare === taken);
    this.#history = (2 * this.#history + Number(taken)) % 2 ** historyBits;
    return usesGshare ? gshare : bimodal;
  }
}
