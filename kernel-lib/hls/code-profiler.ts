import { sum } from "simple-statistics";
import { MAX_DISTANCE, SOURCES } from "../timing/script.js";
import { INSTRUCTION_KINDS } from "../model/events.js";
import { BlockUse } from "./block-use.js";
import { INSTRUCTION_TYPES, typeOf } from "./instruction-types.js";
import type { HlsCodeStatistics } from "./profile.js";
import type { Records } from "./whole-blocks.js";

const REGISTERS = 256;

/** Measures what does not depend on the machine: which blocks run, and how far back their operands were made. */
export class CodeProfiler {
  /** By block id. */
  readonly uses: BlockUse[] = [];
  readonly #autoIncrement: boolean;
  /** The number of the instruction that last wrote each register. */
  readonly #writtenAt: Float64Array = new Float64Array(REGISTERS).fill(-Infinity);
  #instructions: number = 0;

  /** `autoIncrement` recreates the original profiler's fault: every load and store seems to write its base register. */
  constructor(autoIncrement: boolean = false) {
    this.#autoIncrement = autoIncrement;
  }

  consume({ blocks, words }: Records): void {
    const { uses } = this;
    while (uses.length < blocks.length) uses.push(new BlockUse(blocks[uses.length], this.#autoIncrement));
    let instructions = this.#instructions;
    for (let word = 0; word < words.length;) {
      const use = uses[words[word]];
      word += use.recordWords;
      use.count(instructions, words[word - 1], this.#writtenAt);
      instructions += use.length;
    }
    this.#instructions = instructions;
  }

  finish(): HlsCodeStatistics {
    const instructions = this.#instructions;
    const uses = this.uses.filter(({ executions }) => executions > 0);
    const total = (amount: (use: BlockUse) => number): number => sum(uses.map((use) => use.executions * amount(use)));
    const mix = recordOf(INSTRUCTION_KINDS, () => 0);
    const distances = recordOf(INSTRUCTION_TYPES, () =>
      Array.from({ length: SOURCES }, () => new Array<number>(MAX_DISTANCE + 1).fill(0)),
    );
    for (const use of uses) {
      use.block.instructions.forEach(({ kind }, position) => {
        mix[kind] += use.executions;
        distances[typeOf(kind)].forEach((counts, source) => use.addDistances(position * SOURCES + source, counts));
      });
    }

    const executions = total(() => 1);
    const mean = instructions / executions;
    const branches = total((use) => Number(use.endsInBranch));
    return {
      instructions,
      mix: recordOf(INSTRUCTION_KINDS, (kind) => mix[kind] / instructions),
      blockLength: { mean, deviation: Math.sqrt(total(({ length }) => (length - mean) ** 2) / executions) },
      takenRate: sum(uses.map(({ taken }) => taken)) / Math.max(1, branches),
      distances,
    };
  }
}

function recordOf<Key extends string, Value>(keys: readonly Key[], valueOf: (key: Key) => Value): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, valueOf(key)])) as Record<Key, Value>;
}
