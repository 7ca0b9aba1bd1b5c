/** Records side by side in memory, as many as the next power of two, indexed round and round. */
@unmanaged
export class Ring<Record> {
  private start: usize;
  private mask: i32;

  constructor(atLeast: i32) {
    const length = 1 << (32 - clz(atLeast - 1));
    this.start = allocateZeroed(length * offsetof<Record>());
    this.mask = length - 1;
  }

  at(index: i32): Record {
    return changetype<Record>(this.start + usize(index & this.mask) * offsetof<Record>());
  }
}

export function allocateZeroed(bytes: usize): usize {
  const start = heap.alloc(bytes);
  memory.fill(start, 0, bytes);
  return start;
}
