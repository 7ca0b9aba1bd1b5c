/** In the order of PREDICTOR_KINDS in timing/machine-schema.ts. */
export enum PredictorKind {
  Bimodal,
  Gshare,
  Combined,
  Perfect,
}

/** Two-bit saturating counters, which start weakly high. */
@unmanaged
class CounterTable {
  private counters: usize;

  constructor(private entries: u32) {
    this.counters = heap.alloc(entries);
    memory.fill(this.counters, 2, entries);
  }

  isHigh(index: u32): bool {
    return load<u8>(this.addressOf(index)) >= 2;
  }

  train(index: u32, up: bool): void {
    const address = this.addressOf(index);
    store<u8>(address, min(3, max(0, i32(load<u8>(address)) + 2 * i32(up) - 1)));
  }

  /** What the counter said before it was trained. */
  predictAndTrain(index: u32, taken: bool): bool {
    const predicted = this.isHigh(index);
    this.train(index, taken);
    return predicted;
  }

  private addressOf(index: u32): usize {
    return this.counters + (index & (this.entries - 1));
  }
}

/** Predicts whether conditional branches are taken. */
@unmanaged
export class DirectionPredictor {
  private bimodal: CounterTable;
  private gshare: CounterTable;
  private prefersGshare: CounterTable;
  private history: u32 = 0;

  constructor(
    public kind: PredictorKind,
    entries: u32,
    private historyBits: u32,
  ) {
    this.bimodal = new CounterTable(entries);
    this.gshare = new CounterTable(entries);
    this.prefersGshare = new CounterTable(entries);
  }

  predictAndTrain(pc: u32, taken: bool): bool {
    // Compressed instructions make every second address a possible branch.
    const index = pc >> 1;
    if (this.kind === PredictorKind.Bimodal) return this.bimodal.predictAndTrain(index, taken);

    const byHistory = this.gshare.predictAndTrain(index ^ this.history, taken);
    this.history = ((this.history << 1) | u32(taken)) & ((1 << this.historyBits) - 1);
    if (this.kind === PredictorKind.Gshare) return byHistory;

    const byAddress = this.bimodal.predictAndTrain(index, taken);
    return byHistory === byAddress || this.prefersGshare.predictAndTrain(index, byHistory === taken)
      ? byHistory
      : byAddress;
  }
}
