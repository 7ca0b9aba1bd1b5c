/** In the order of EVENT_NAMES in trace/counters.ts. */
export enum Event {
  Load,
  Store,
  Branch,
  Misprediction,
  L1iMiss,
  L1dMiss,
  L2Miss,
  WriteBack,
  ItlbMiss,
  DtlbMiss,
}

/** Where the counts are. The host reads and clears them. */
export const COUNTS: usize = memory.data(64, 8);

export function count(event: Event, times: u32 = 1): void {
  const address = COUNTS + 4 * event;
  store<u32>(address, load<u32>(address) + times);
}
