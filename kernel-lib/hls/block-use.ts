import { MAX_DISTANCE, SOURCES } from "../timing/script.js";
import { type Block, NO_REGISTER } from "../model/events.js";
import { typeOf } from "./instruction-types.js";

const DISTANCES = MAX_DISTANCE + 1;

/**
 * Counts one block's executions and dependency distances. An operand is numbered `position * SOURCES + source`. One
 * made inside the block has the same distance every time, so only those that come from outside are followed.
 */
export class BlockUse {
  readonly block: Block;
  readonly length: number;
  readonly recordWords: number;
  readonly endsInBranch: boolean;
  executions: number = 0;
  taken: number = 0;

  readonly #fallThrough: number;
  /** By operand: its distance if that is fixed, or else its row of counts. */
  readonly #operands: (number | { row: number })[] = [];
  /** The registers that it reads from outside, and those that it leaves written: a register, then its position. */
  readonly #inputs: Int32Array;
  readonly #outputs: Int32Array;
  /** A row for each input. */
  readonly #counts: Float64Array;

  constructor(block: Block, autoIncrement: boolean) {
    const inputs: [register: number, position: number][] = [];
    const writers = new Map<number, number>();
    block.instructions.forEach(({ sources, destination, accessBytes }, position) => {
      for (let source = 0; source < SOURCES; source++) {
        const register = sources[source] ?? NO_REGISTER;
        const writer = writers.get(register);
        if (register === NO_REGISTER) this.#operands.push(0);
        else if (writer !== undefined) this.#operands.push(withinReach(position - writer));
        else this.#operands.push({ row: inputs.push([register, position]) - 1 });
      }
      if (autoIncrement && accessBytes > 0 && sources.length > 0) writers.set(sources[0], position);
      if (destination !== NO_REGISTER) writers.set(destination, position);
    });
    const last = block.instructions[block.instructions.length - 1];
    this.block = block;
    this.length = block.instructions.length;
    this.recordWords = block.accesses + 2;
    this.endsInBranch = typeOf(last.kind) === "branch";
    this.#fallThrough = last.pc + last.bytes;
    this.#inputs = Int32Array.from(inputs.flat());
    this.#outputs = Int32Array.from([...writers].flat());
    this.#counts = new Float64Array(inputs.length * DISTANCES);
  }

  /** One execution, which starts at instruction number `start` and goes on at `next`. Updates `writtenAt`. */
  count(start: number, next: number, writtenAt: Float64Array): void {
    const inputs = this.#inputs;
    const outputs = this.#outputs;
    const counts = this.#counts;
    this.executions++;
    if (next !== this.#fallThrough) this.taken++;
    for (let at = 0, row = 0; at < inputs.length; at += 2, row += DISTANCES) {
      counts[row + withinReach(start + inputs[at + 1] - writtenAt[inputs[at]])]++;
    }
    for (let at = 0; at < outputs.length; at += 2) writtenAt[outputs[at]] = start + outputs[at + 1];
  }

  /** Adds how often an operand had each distance to `totals`. */
  addDistances(operand: number, totals: number[]): void {
    const origin = this.#operands[operand];
    if (typeof origin === "number") totals[origin] += this.executions;
    else this.#row(origin.row).forEach((count, distance) => (totals[distance] += count));
  }

  /** By operand. */
  commonestDistances(): number[] {
    return this.#operands.map((origin) => {
      if (typeof origin === "number") return origin;
      const counts = this.#row(origin.row);
      return counts.indexOf(Math.max(...counts));
    });
  }

  #row(row: number): Float64Array {
    return this.#counts.subarray(row * DISTANCES, (row + 1) * DISTANCES);
  }
}

const withinReach = (distance: number): number => (distance > MAX_DISTANCE ? 0 : distance | 0);
