import type { Hardware } from "../timing/machine-type.js";
import { OutcomeModel } from "../timing/outcome-model.js";
import type { EventBatch } from "../model/events.js";
import { rates } from "../model/counters.js";
import { AccessProfiler } from "./access-profiler.js";
import { BlockOutcomes } from "./block-outcomes.js";
import { CodeProfiler } from "./code-profiler.js";
import type { HlsBlock, HlsProfile } from "./profile.js";
import type { Records } from "./whole-blocks.js";

/** Measures a whole profile, with a machine's caches and predictor but without its pipeline. */
export class Profiler {
  readonly #code: CodeProfiler = new CodeProfiler();
  readonly #model: OutcomeModel;
  readonly #accesses: AccessProfiler | undefined;
  readonly #streamExecutions: number;
  /** By block id. */
  readonly #outcomes: BlockOutcomes[] = [];
  #previous: BlockOutcomes | undefined;

  constructor(hardware: Hardware, streamExecutions: number, ownRungs: boolean = false) {
    this.#accesses = ownRungs ? new AccessProfiler(hardware) : undefined;
    this.#model = new OutcomeModel(hardware);
    this.#streamExecutions = streamExecutions;
  }

  consume(records: Records): void {
    const { blocks, words } = records;
    const known = this.#outcomes;
    while (known.length < blocks.length) known.push(new BlockOutcomes(blocks[known.length], this.#streamExecutions));
    this.#code.consume(records);

    const outcomes = this.#model.run(records);
    this.#accesses?.consume(records, outcomes);
    let block = this.#previous;
    for (let word = 0; word < words.length; word += block.accesses + 2) {
      block?.countSuccessor(words[word]);
      block = known[words[word]];
      block.count(outcomes, word + 1);
    }
    this.#previous = block;
  }

  leadIn(batch: EventBatch): void {
    this.#model.leadIn(batch);
  }

  finish(): HlsProfile {
    const code = this.#code.finish();
    const counters = { ...this.#model.counters, instructions: code.instructions };
    const { branchMissRate, l1iMissRate, l1dMissRate, l2MissRate } = rates(counters);
    return { code, locality: { branchMissRate, l1iMissRate, l1dMissRate, l2MissRate }, blocks: this.#blocks() };
  }

  #blocks(): HlsBlock[] {
    // Ids differ from run to run, and addresses do not.
    const uses = this.#code.uses.filter(({ executions }) => executions > 0).sort((a, b) => a.block.pc - b.block.pc);
    const indexOf: number[] = [];
    uses.forEach(({ block }, index) => (indexOf[block.id] = index));
    return uses.map((use) => {
      const { block, executions } = use;
      const outcomes = this.#outcomes[block.id];
      return {
        pc: block.pc,
        executions,
        kinds: block.instructions.map(({ kind }) => kind),
        distances: use.commonestDistances(),
        takenRate: use.taken / executions,
        branchMissRate: outcomes.mispredictions / executions,
        loads: outcomes.missRates("loads"),
        stores: outcomes.missRates("stores"),
        stream: outcomes.stream(executions),
        successors: outcomes.successors.map(({ id, count }) => ({ block: indexOf[id], count })),
        ...(this.#accesses && {
          accesses: this.#accesses.accessesOf(block),
          registers: block.instructions.map(({ destination, sources }) => [destination, ...sources]),
        }),
      };
    });
  }
}
