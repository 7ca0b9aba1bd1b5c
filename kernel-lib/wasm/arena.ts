import { inRegister, Variable } from "./builder.js";
import { I32, I64 } from "./code.js";
import { i32, i64 } from "./operators.js";
import { as32, type Operand, type Value } from "./value.js";

const WASM_PAGE_BYTES = 65536;
const HOST_LINE_BYTES = 64;

const WIDTHS = {
  u8: { bytes: 1, type: I32, load: i32.load8U, store: i32.store8 },
  u16: { bytes: 2, type: I32, load: i32.load16U, store: i32.store16 },
  u32: { bytes: 4, type: I32, load: i32.load, store: i32.store },
  u64: { bytes: 8, type: I64, load: i64.load, store: i64.store },
} as const;

export type Width = keyof typeof WIDTHS;

/** The integer in memory at `base + offset`. */
export function cell(width: Width, base: number, offset: Operand = 0): Variable {
  const { type, load, store } = WIDTHS[width];
  return new Variable(
    type,
    () => load(base, as32(offset).code),
    (value) => store(base, as32(offset).code, value),
  );
}

export type Fields<Name extends string> = Record<Name, Variable>;

/** The layout of a record: its fields in order, widest first, padded to a power of two. */
export class Struct<Name extends string> {
  readonly bytes: number;
  readonly #fields: { name: Name; width: Width; offset: number }[] = [];

  constructor(widths: Record<Name, Width>) {
    let offset = 0;
    for (const [name, width] of Object.entries(widths) as [Name, Width][]) {
      this.#fields.push({ name, width, offset });
      offset += WIDTHS[width].bytes;
    }
    this.bytes = powerOfTwoFrom(offset);
  }

  at(base: number, offset: Operand): Fields<Name> {
    return Object.fromEntries(
      this.#fields.map((field) => [field.name, cell(field.width, base + field.offset, offset)]),
    ) as Fields<Name>;
  }

  /** Fills a record from the host. */
  write(memory: Buffer, address: number, values: Record<Name, number>): void {
    for (const { name, width, offset } of this.#fields) {
      if (width === "u64") memory.writeBigUInt64LE(BigInt(values[name]), address + offset);
      else memory.writeUIntLE(values[name], address + offset, WIDTHS[width].bytes);
    }
  }
}

export const powerOfTwoFrom = (least: number): number => 2 ** Math.ceil(Math.log2(least));

/** A linear memory that is handed out piece by piece, zeroed, and never freed. */
export class Arena {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 1 });
  /** All of the memory. It is replaced when the memory grows. */
  bytes: Buffer = Buffer.from(this.memory.buffer);
  #used: number = HOST_LINE_BYTES;

  allocate(bytes: number): number {
    const alignment = Math.min(HOST_LINE_BYTES, powerOfTwoFrom(Math.max(bytes, 8)));
    const start = Math.ceil(this.#used / alignment) * alignment;
    this.#used = start + bytes;
    if (this.#used > this.bytes.length) {
      this.memory.grow(Math.ceil((1.25 * this.#used - this.bytes.length) / WASM_PAGE_BYTES));
      this.bytes = Buffer.from(this.memory.buffer);
    }
    return start;
  }

  /** A variable that keeps its value from call to call. */
  variable(width: Width): Variable {
    return cell(width, this.allocate(WIDTHS[width].bytes));
  }

  /** The same, for one that is used so often that it should live in a register. */
  register(width: Width): Variable {
    return inRegister(this.variable(width));
  }

  /** At least this many records, indexed round and round. */
  ring<Name extends string>(least: number, widths: Record<Name, Width>): (index: Value) => Fields<Name> {
    const struct = new Struct(widths);
    const length = powerOfTwoFrom(least);
    const base = this.allocate(length * struct.bytes);
    return (index) =>
      struct.at(
        base,
        as32(index)
          .and(length - 1)
          .times(struct.bytes),
      );
  }
}
