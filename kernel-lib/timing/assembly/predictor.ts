import { Cache } from "./cache";
import { count, Event } from "./counters";
import { DirectionPredictor, PredictorKind } from "./direction";
import { Kind, Operation } from "./operation";

/** Overwrites its oldest entry when full. */
@unmanaged
export class ReturnStack {
  private addresses: StaticArray<u32>;
  private top: i32 = 0;

  constructor(public depth: i32) {
    this.addresses = new StaticArray<u32>(max(depth, 1));
  }

  push(address: u32): void {
    this.top = this.top + 1 < this.depth ? this.top + 1 : 0;
    this.addresses[this.top] = address;
  }

  pop(): u32 {
    const address = this.addresses[this.top];
    this.top = (this.top > 0 ? this.top : this.depth) - 1;
    return address;
  }
}

/** Predicts the address that follows a control instruction. */
@unmanaged
export class BranchPredictor {
  constructor(
    private direction: DirectionPredictor,
    private targets: Cache,
    private returns: ReturnStack,
  ) {}

  /** Learns the outcome, and says whether it had been mispredicted. */
  mispredicts(operation: Operation, next: u32): bool {
    const wrong = this.direction.kind !== PredictorKind.Perfect && this.predictAndTrain(operation, next) !== next;
    count(Event.Branch);
    count(Event.Misprediction, u32(wrong));
    return wrong;
  }

  private predictAndTrain(operation: Operation, next: u32): u32 {
    const kind: Kind = operation.kind;
    const pc = operation.pc;
    const fallThrough = pc + operation.bytes;
    if (kind === Kind.Return && this.returns.depth > 0) return this.returns.pop();
    if (kind === Kind.Call || kind === Kind.IndirectCall) this.returns.push(fallThrough);

    const taken = next !== fallThrough;
    const predictedTaken = kind !== Kind.Branch || this.direction.predictAndTrain(pc, taken);
    if (!taken) {
      const entry = predictedTaken ? this.targets.find(pc) : null;
      return entry ? entry.payload : fallThrough;
    }
    const known = this.targets.access(pc);
    const predicted = known && predictedTaken ? this.targets.line.payload : fallThrough;
    this.targets.line.payload = next;
    return predicted;
  }
}
