// The short pieces of code between a program and the runtime. One jump reaches a megabyte, so they lie near their sites.
import { encode } from "../isa/encode.js";
import { addi, beq, jalr, jump, ld, lui, sd, WORD_BYTES, X } from "./assembly.js";
import { type Runtime, slotOf } from "./runtime.js";
import type { Tripwire } from "./tripwire.js";

const { zero, t0, t1, a0 } = X;

/** Its words, given its address. Their number does not depend on that. */
export type Stub = (address: number) => number[];

/** Into the runtime, with no register changed but `spare`. */
export function entrance(runtime: Runtime, routine: "answer" | "trip", spare: number): number[] {
  const { slots } = runtime;
  const toA0 = spare === a0 ? [] : [sd(a0, slotOf(a0), spare), lui(a0, slots)];
  return [lui(spare, slots), ...toA0, sd(t0, slotOf(t0), a0), jalr(t0, runtime.addressOf(routine) - slots, a0)];
}

/** Back to the program, having set some registers from slots. Of two for one register, the later counts. */
export function landing({ slots }: Runtime, pc: number, loads: readonly [register: number, slot: number][]): Stub {
  const slotsByRegister = new Map([[a0, slotOf(a0)], ...loads]);
  const a0Last = [...slotsByRegister].reverse();
  const words = [lui(a0, slots), ...a0Last.map(([register, slot]) => ld(register, slot, a0))];
  return (address) => [...words, jump(address + WORD_BYTES * words.length, pc)];
}

/** Counts a pass down, in a register or in a slot. Until the last, it does what it displaced and goes back. */
export function tripwireStub(runtime: Runtime, wire: Tripwire, passesSlot: number): Stub {
  const { register, keepsCount } = wire;
  const trip = entrance(runtime, "trip", register);
  const helper = register === t1 ? t0 : t1;
  const restoreHelper = ld(helper, slotOf(helper), register);
  const countInSlot = [
    lui(register, runtime.slots),
    sd(helper, slotOf(helper), register),
    ld(helper, passesSlot, register),
    addi(helper, helper, -1),
    sd(helper, passesSlot, register),
  ];
  const count = keepsCount ? [addi(register, register, -1)] : countInSlot;
  const restore = keepsCount ? [] : [restoreHelper];
  return (address) => {
    const goOn = [...restore, ...displacedAt(address + WORD_BYTES * (count.length + 1 + restore.length), wire)];
    return [...count, beq(keepsCount ? register : helper, zero, 1 + goOn.length), ...goOn, ...restore, ...trip];
  };
}

/** A branch can only be the last of them. It cannot reach its target from here, so it goes by way of a jump. */
function displacedAt(address: number, { pc, displaced }: Tripwire): number[] {
  const last = displaced[displaced.length - 1];
  const isBranch = last.definition.kind === "branch";
  const words = displaced.map(({ definition, ...fields }) =>
    encode(definition.name, definition.kind === "branch" ? { ...fields, immediate: 2 * WORD_BYTES } : fields),
  );
  const end = displaced.reduce((sum, { bytes }) => sum + bytes, pc);
  const onwards = isBranch ? [end, end - last.bytes + last.immediate] : [end];
  return [...words, ...onwards.map((target, index) => jump(address + WORD_BYTES * (words.length + index), target))];
}
