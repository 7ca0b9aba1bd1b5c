// gem5's pseudo-instructions, by the numbers of its include/gem5/asm/generic/m5ops.h.
import { type Hart, Register } from "./hart.js";

/** Those that say where a benchmark's work begins and ends. */
const MARKERS = {
  0x40: "reset_stats",
  0x41: "dump_stats",
  0x42: "dump_reset_stats",
  0x5a: "work_begin",
  0x5b: "work_end",
} as const;

export type Marker = (typeof MARKERS)[keyof typeof MARKERS];

const ASKING: Record<number, string> = {
  0x07: "rpns",
  0x23: "sum",
  0x30: "init_param",
  0x4f: "write_file",
  0x50: "read_file",
};

const COMMANDING: Record<number, string> = {
  0x00: "arm",
  0x01: "quiesce",
  0x02: "quiesce_ns",
  0x03: "quiesce_cycle",
  0x04: "quiesce_time",
  0x09: "wake_cpu",
  0x21: "exit",
  0x22: "fail",
  0x31: "load_symbol",
  0x43: "checkpoint",
  0x51: "debug_break",
  0x52: "switch_cpu",
  0x53: "add_symbol",
  0x54: "panic",
  0x62: "dist_toggle_sync",
  0x70: "workload",
};

export function operationOf(marker: Marker): number {
  return Number(Object.entries(MARKERS).find(([, name]) => name === marker)?.[0]);
}

/** Whether it gives the program an answer, which here is always 0. */
export const isAsking = (operation: number): boolean => operation in ASKING;

/** Gives the marker that this operation is, if it is one. Any other does nothing, and `warn` hears of it. */
export function performM5op(operation: number, hart: Hart, warn: (message: string) => void): Marker | undefined {
  if (operation in MARKERS) return MARKERS[operation as keyof typeof MARKERS];
  const name = ASKING[operation] ?? COMMANDING[operation] ?? `op 0x${operation.toString(16)}`;
  const asks = isAsking(operation);
  if (asks) hart.registers[Register.firstArgument] = 0n;
  warn(`gem5's m5_${name} does nothing here${asks ? ", and gives 0" : ""}`);
  return undefined;
}
