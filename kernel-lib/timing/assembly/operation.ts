/** In the order of INSTRUCTION_KINDS in trace/events.ts. */
export enum Kind {
  IntAlu,
  IntMultiply,
  IntDivide,
  FpAlu,
  FpMultiply,
  FpDivide,
  FpSqrt,
  Load,
  Store,
  Atomic,
  Branch,
  Jump,
  Call,
  IndirectJump,
  IndirectCall,
  Return,
  Count,
}

/** A static instruction, as timing/model.ts packs it. A block is a run of these. */
@unmanaged
export class Operation {
  pc: u32;
  bytes: u8;
  kind: u8;
  accessBytes: u8;
  endsBlock: bool;
  destination: u8;
  source1: u8;
  source2: u8;
  source3: u8;

  get following(): Operation {
    return changetype<Operation>(changetype<usize>(this) + offsetof<Operation>());
  }
}
