import { InputError } from "../../base/input-error.js";
import { roundUpToPage } from "../address-space.js";
import type { Context } from "../hart.js";
import { PIECE_BYTES } from "./footprint.js";
import { FLOAT_CONTROL, type RoutineName, type Runtime, Slot } from "./runtime.js";

/** One run of a routine. */
export interface Step {
  readonly routine: RoutineName;
  readonly operands: readonly (number | bigint)[];
  /** The instructions that it takes. */
  readonly cost: number;
}

export const costOf = (steps: readonly Step[]): number => steps.reduce((sum, { cost }) => sum + cost, 0);

/** What the runtime reads: its slots, and after them its scripts among the data that they point at. */
export class Scripts {
  readonly #runtime: Runtime;
  readonly #name: string;
  readonly #room: number;
  readonly #slots: Buffer = Buffer.alloc(Slot.end);
  readonly #pieces: Buffer[] = [this.#slots];
  #length: number = Slot.end;
  /** By their length. Programs map the same zeros again and again. */
  readonly #zeros: Map<number, number> = new Map();

  constructor(runtime: Runtime, room: number, name: string) {
    this.#runtime = runtime;
    this.#room = room;
    this.#name = name;
  }

  setSlot(slot: number, value: number | bigint): void {
    this.#slots.writeBigInt64LE(BigInt(value), slot);
  }

  /** Returns its address. The runtime starts an answer's script by checking `from`. */
  add(steps: readonly Step[], from?: number): number {
    const words = steps.flatMap(({ routine, operands }) => [this.#runtime.addressOf(routine), ...operands]);
    return this.#append(Buffer.from(BigInt64Array.from(from === undefined ? words : [from, ...words], BigInt).buffer));
  }

  step(routine: RoutineName, ...operands: (number | bigint)[]): Step {
    return { routine, operands, cost: this.#runtime.costOf(routine) };
  }

  copy(address: number, bytes: Buffer): Step {
    const isZero = bytes.every((byte) => byte === 0);
    const source = (isZero && this.#zeros.get(bytes.length)) || this.#append(bytes);
    if (isZero) this.#zeros.set(bytes.length, source);
    const cost = this.#runtime.costOf("copy", bytes.length / PIECE_BYTES);
    return { routine: "copy", operands: [address, source, source + bytes.length], cost };
  }

  patch(pc: number, word: number): Step {
    return this.step("patch", pc, word & 0xffff, word >>> 16);
  }

  /** Of bytes that the program does not have. */
  print(descriptor: number, bytes: Buffer): Step {
    return this.step("output", descriptor, this.#append(bytes), bytes.length);
  }

  touch(lines: Uint32Array): Step {
    const start = this.#append(Buffer.from(lines.slice().buffer));
    const onlyRead = lines.filter((line) => line % 2 === 0).length;
    const cost = this.#runtime.costOf("touch", lines.length) - onlyRead;
    return { routine: "touch", operands: [start, start + lines.byteLength], cost };
  }

  registers({ registers, floatControl }: Context): Step {
    const values = Buffer.concat([Buffer.from(registers.slice().buffer)], FLOAT_CONTROL + 8);
    values.writeUInt32LE(floatControl, FLOAT_CONTROL);
    return this.step("registers", this.#append(values));
  }

  /** As whole pages. */
  finish(): Buffer {
    return Buffer.concat(this.#pieces, roundUpToPage(this.#length));
  }

  #append(bytes: Buffer): number {
    const address = this.#runtime.slots + this.#length;
    const padding = Buffer.alloc(-bytes.length & 7);
    this.#pieces.push(bytes, padding);
    this.#length += bytes.length + padding.length;
    if (this.#length <= this.#room) return address;
    throw new InputError(
      `${this.#name}: reads more in this stretch than a snapshot has room for; give a shorter length`,
    );
  }
}
