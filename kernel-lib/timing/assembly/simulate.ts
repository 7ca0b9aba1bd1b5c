import { Core } from "./core";
import { count, Event } from "./counters";
import { MemoryPath } from "./hierarchy";
import { Kind, Operation } from "./operation";
import { BranchPredictor } from "./predictor";
import { StoreQueue } from "./store-queue";
import { enterBlock, nextWord, operation, step } from "./stream";

let core: Core = changetype<Core>(0);
let stores: StoreQueue = changetype<StoreQueue>(0);
let code: MemoryPath = changetype<MemoryPath>(0);
let data: MemoryPath = changetype<MemoryPath>(0);
let predictor: BranchPredictor = changetype<BranchPredictor>(0);
let codeLineBits: u32 = 0;
let codeLine: u32 = u32.MAX_VALUE;

export function assemble(
  newCore: Core,
  newStores: StoreQueue,
  codePath: MemoryPath,
  dataPath: MemoryPath,
  newPredictor: BranchPredictor,
): void {
  core = newCore;
  stores = newStores;
  code = codePath;
  data = dataPath;
  predictor = newPredictor;
  codeLineBits = code.l1.offsetBits;
}

/** Shows the next instructions to the caches, TLBs and predictor, and takes no time. */
export function warm(instructions: i32): void {
  for (let left = instructions; left > 0; left--) {
    const current = operation;
    accessCode(current.pc);
    if (current.accessBytes > 0) accessData(current.kind, nextWord());
    if (current.endsBlock) {
      const next = nextWord();
      if (current.kind >= <u8>Kind.Branch) predictor.mispredicts(current, next);
      enterBlock();
    } else {
      step();
    }
  }
}

/** Times the next instructions. Returns the cycles from the last commit before them to their own last. */
export function detail(instructions: i32): f64 {
  const start = core.committed;
  for (let left = instructions; left > 0; left--) {
    const current = operation;
    const fetched = core.fetch();
    if (accessCode(current.pc)) core.awaitLine(code.arrival(fetched, fetched));
    const completed = current.accessBytes > 0 ? timeAccess(current, nextWord()) : timeComputation(current);
    if (current.endsBlock) {
      const next = nextWord();
      if (current.kind >= <u8>Kind.Branch) {
        core.redirect(next !== current.pc + current.bytes, predictor.mispredicts(current, next), completed);
      }
      enterBlock();
    } else {
      step();
    }
  }
  return f64(core.committed - start);
}

/** Empties the pipeline, as a gap in detailed simulation does. */
export function drain(): void {
  core.drain(stores.emptyAt);
}

/** False if the instruction is in the same line as the last, which is a hit that changes nothing. */
function accessCode(pc: u32): bool {
  if (pc >> codeLineBits === codeLine) return false;
  codeLine = pc >> codeLineBits;
  code.access(pc, false);
  return true;
}

function accessData(kind: Kind, address: u32): void {
  count(select(Event.Store, Event.Load, kind === Kind.Store));
  data.access(address, kind !== Kind.Load);
}

function timeComputation(current: Operation): i64 {
  core.dispatch(false);
  const completed = core.issue(current, 0) + core.calendar.latencyOf(current.kind);
  core.commit(current, completed, 0, false);
  return completed;
}

/** One cycle makes the address. A store then asks for its line at once, and waits for it in the store buffer. */
function timeAccess(current: Operation, address: u32): i64 {
  const kind: Kind = current.kind;
  accessData(kind, address);
  const dispatched = core.dispatch(true);
  const producer = kind !== Kind.Store ? stores.producerOf(address, current.accessBytes, dispatched) : null;
  const addressed = core.issue(current, producer ? producer.executedAt : 0) + 1;
  const arrival = data.arrival(addressed, core.fetched);
  const completed = kind === Kind.Store ? addressed : producer ? addressed + data.l1.latency : arrival;
  const committed = core.commit(current, completed, kind === Kind.Load ? 0 : stores.roomAt, true);
  if (kind !== Kind.Load) stores.add(address, current.accessBytes, completed, max(committed, arrival));
  return completed;
}
