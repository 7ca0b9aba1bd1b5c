import { sum } from "simple-statistics";
import type { Spool } from "../base/spool.js";
import { byPart, type CpiStack, STACK_PARTS, type StackRecording, type Stall, STALLS } from "../model/cpi-stack.js";
import type { EventBatch } from "../model/events.js";
import { type Recording, unitCount } from "../model/recording.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";
import type { Accountant } from "./parts/stacks/accountant.js";
import type { Ledger } from "./parts/stacks/ledger.js";
import { Recorder } from "./recorder.js";

const MOST_STRETCHES = 1000;

/** A recorder that also keeps where the cycles of each stretch went. */
export class StackRecorder {
  /** Only if it is also to keep that for each instruction of the program's text. */
  readonly ledger: Ledger | undefined;
  readonly #accountant: Accountant;
  readonly #recorder: Recorder;
  readonly #width: number;
  readonly #stack: Omit<StackRecording, "counts"> = { instructions: [], cycles: byPart(() => []) };
  #stallsSoFar: number[] = STALLS.map(() => 0);

  constructor(
    hardware: Hardware,
    length: number,
    spool?: Spool,
    { keepsLedger = false }: { keepsLedger?: boolean } = {},
  ) {
    const { fetchWidth, dispatchWidth, issueWidth, commitWidth } = hardware.core;
    const allUnits = unitCount(length);
    const stretches = Math.min(MOST_STRETCHES, allUnits);
    let [units, instructions, cycles] = [0, 0, 0];
    this.#width = Math.min(fetchWidth, dispatchWidth, issueWidth, commitWidth);
    const model = new TimingModel(hardware, { keepsAccounts: true, keepsLedger });
    this.ledger = model.ledger;
    this.#accountant = model.accountant as Accountant;
    this.#recorder = new Recorder(hardware, spool, model, (ofUnit, cyclesOfUnit) => {
      instructions += ofUnit;
      cycles += cyclesOfUnit;
      if (++units < Math.floor(((this.#stack.instructions.length + 1) * allUnits) / stretches)) return;
      this.#endStretch(instructions, cycles);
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
    return { recording, stack: { ...this.#stack, counts: this.#accountant.counts } };
  }

  #endStretch(instructions: number, cycles: number): void {
    const soFar = this.#accountant.cycles;
    const stalls = STALLS.map((stall, index) => [stall, soFar[index] - this.#stallsSoFar[index]]);
    const parts = shareOut(cycles, instructions / this.#width, Object.fromEntries(stalls));
    this.#stallsSoFar = soFar;
    this.#stack.instructions.push(instructions);
    for (const part of STACK_PARTS) this.#stack.cycles[part].push(parts[part]);
  }
}

/** A misprediction's cycles overlap the commits of older instructions, so they give way where the sum would be too large. */
function shareOut(cycles: number, atFullWidth: number, { branches: gaps, ...misses }: Record<Stall, number>): CpiStack {
  const busy = cycles - sum(Object.values(misses));
  const base = Math.min(atFullWidth, busy);
  const branches = Math.min(gaps, busy - base);
  return { ...misses, base, branches, dependences: busy - base - branches };
}
