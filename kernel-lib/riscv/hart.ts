import { State } from "./layout.js";

/** The registers that the calling convention and Linux give a meaning. */
export const Register = { returnAddress: 1, stack: 2, thread: 4, firstArgument: 10, callNumber: 17 } as const;

/** A thread's share of the processor, while it is off the core. */
export interface Context {
  readonly registers: BigInt64Array;
  readonly pc: bigint;
  readonly floatControl: number;
  /** The instruction to blame, if `pc` holds no code. */
  readonly lastPc: number;
}

/** The state of the processor that a program can see, where generated code keeps it. */
export class Hart {
  /** x0 to x31, then f0 to f31. */
  readonly registers: BigInt64Array;
  readonly #state: DataView;

  constructor({ buffer }: WebAssembly.Memory) {
    this.registers = new BigInt64Array(buffer, 0, 64);
    this.#state = new DataView(buffer);
  }

  /** The next instruction to run. */
  get pc(): bigint {
    return this.#state.getBigUint64(State.pc, true);
  }

  /** Also ends a reservation, as every return from the kernel does. */
  jumpTo(pc: bigint | number): void {
    this.#state.setBigUint64(State.pc, BigInt.asUintN(64, BigInt(pc)) & ~1n, true);
    this.#state.setBigUint64(State.reservation, 0n, true);
  }

  /** Whether `rdcycle` has ever run. */
  get hasReadCycles(): boolean {
    return this.#state.getInt32(State.hasReadCycles, true) !== 0;
  }

  /** As the fcsr register has it. */
  get floatControl(): number {
    return this.#state.getInt32(State.floatFlags, true) | (this.#state.getInt32(State.roundingMode, true) << 5);
  }

  set floatControl(value: number) {
    this.#state.setInt32(State.floatFlags, value & 0x1f, true);
    this.#state.setInt32(State.roundingMode, (value >> 5) & 7, true);
  }

  save(): Context {
    const { pc, floatControl } = this;
    return { registers: this.registers.slice(), pc, floatControl, lastPc: this.#state.getInt32(State.lastPc, true) };
  }

  restore({ registers, pc, floatControl, lastPc }: Context): void {
    this.registers.set(registers);
    this.floatControl = floatControl;
    this.#state.setInt32(State.lastPc, lastPc, true);
    this.jumpTo(pc);
  }

  start(entry: number, stackPointer: number): void {
    this.registers.fill(0n);
    this.registers[Register.stack] = BigInt(stackPointer);
    this.floatControl = 0;
    this.jumpTo(entry);
  }
}
