import { sum } from "simple-statistics";
import type { Spool } from "../base/spool.js";
import { byPart, type CpiStack, STACK_COUNTS, type StackCounts, type StackRecording } from "../model/cpi-stack.js";
import type { EventBatch } from "../model/events.js";
import { type Recording, unitCount } from "../model/recording.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";
import type { Accountant, Accounts } from "./parts/stacks/accountant.js";
import type { Ledger } from "./parts/stacks/ledger.js";
import { Recorder } from "./recorder.js";

export const MOST_STRETCHES = 1000;

/** The unit at which each stretch of a run starts, and then the count of its units. */
export function stretchBounds(length: number): number[] {
  const units = unitCount(length);
  const stretches = Math.min(MOST_STRETCHES, units);
  return Array.from({ length: stretches + 1 }, (_, stretch) => Math.floor((stretch * units) / stretches));
}

export interface AccountedStretch extends Accounts {
  instructions: number;
  cycles: number;
}

/** A recorder that also keeps where the cycles of each stretch went. */
export class StackRecorder {
  /** Only if it is also to keep that for each instruction of the program's text. */
  readonly ledger: Ledger | undefined;
  readonly #hardware: Hardware;
  readonly #recorder: Recorder;
  readonly #stretches: AccountedStretch[] = [];

  constructor(
    hardware: Hardware,
    length: number,
    spool?: Spool,
    { keepsLedger = false }: { keepsLedger?: boolean } = {},
  ) {
    const bounds = stretchBounds(length);
    const model = new TimingModel(hardware, { keepsAccounts: true, keepsLedger });
    let [units, instructions, cycles] = [0, 0, 0];
    this.ledger = model.ledger;
    this.#hardware = hardware;
    this.#recorder = new Recorder(hardware, spool, model, (ofUnit, cyclesOfUnit) => {
      instructions += ofUnit;
      cycles += cyclesOfUnit;
      if (++units !== bounds[this.#stretches.length + 1]) return;
      this.#stretches.push({ instructions, cycles, ...(model.accountant as Accountant).take() });
      instructions = cycles = 0;
    });
  }

  consume(batch: EventBatch): void {
    this.#recorder.consume(batch);
  }

  leadIn(batch: EventBatch): void {
    this.#recorder.leadIn(batch);
  }

  finish(): { recording: Recording; stack: StackRecording } {
    const recording = this.#recorder.finish();
    return { recording, stack: stackOf(this.#stretches, this.#hardware) };
  }
}

export function stackOf(stretches: readonly AccountedStretch[], { core }: Hardware): StackRecording {
  const width = Math.min(core.fetchWidth, core.dispatchWidth, core.issueWidth, core.commitWidth);
  const stacks = stretches.map((stretch) => shareOut(stretch, width));
  const totals = STACK_COUNTS.map((name) => [name, sum(stretches.map(({ counts }) => counts[name]))]);
  return {
    instructions: stretches.map(({ instructions }) => instructions),
    cycles: byPart((part) => stacks.map((stack) => stack[part])),
    counts: Object.fromEntries(totals) as StackCounts,
  };
}

/** A misprediction's cycles overlap the commits of older instructions, so they give way where the sum would be too large. */
function shareOut({ instructions, cycles, stalls }: AccountedStretch, width: number): CpiStack {
  const { branches: gaps, ...misses } = stalls;
  const busy = cycles - sum(Object.values(misses));
  const base = Math.min(instructions / width, busy);
  const branches = Math.min(gaps, busy - base);
  return { ...misses, base, branches, dependences: busy - base - branches };
}
