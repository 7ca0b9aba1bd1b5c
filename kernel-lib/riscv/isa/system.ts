// Fences, calls to the system, and the control registers that a user program may touch.
import { State, Stop } from "../layout.js";
import type { Code } from "../../wasm/code.js";
import { type Binary, i32, i64 } from "../../wasm/operators.js";
import { define, type Definition, type Translation } from "./definition.js";
import { budget, scratch64, STATE } from "./locals.js";
import type { Operands } from "./operands.js";

interface ControlRegister {
  readonly value: Code;
  set(value: Code): Code;
}

const field = (offset: number, mask: number): ControlRegister => ({
  value: i64.load32U(offset, STATE),
  set: (value) => i64.store32(offset, STATE, i64.and(value, i64.constant(mask))),
});

const flags = field(State.floatFlags, 0x1f);
const rounding = field(State.roundingMode, 0x7);
const flagsAndRounding: ControlRegister = {
  value: i64.or(flags.value, i64.shl(rounding.value, i64.constant(5))),
  set: (value) => [flags.set(value), rounding.set(i64.shrU(value, i64.constant(5)))],
};

const replace: Binary = (_, operand) => operand;
const clear: Binary = (old, operand) => i64.and(old, i64.xor(operand, i64.constant(-1)));

function accessors(name: string, number: string, register: ControlRegister): Definition[] {
  const [old] = scratch64;
  const access = (mnemonic: string, middle: string, combine: Binary, operand: Translation): Definition =>
    define(`${mnemonic} ${name}`, `${number} ${middle} xd 1110011`, "intAlu", {
      form: "effect",
      effect: (operands) => [
        old.set(register.value),
        register.set(combine(old.get, operand(operands))),
        operands.rd.set("bits", old.get),
      ],
    });
  const fromRegister = ({ rs1 }: Operands): Code => rs1.bits;
  const fromImmediate = ({ immediate }: Operands): Code => immediate;
  return [
    access("csrrw", "xs1 001", replace, fromRegister),
    access("csrrs", "xs1 010", i64.or, fromRegister),
    access("csrrc", "xs1 011", clear, fromRegister),
    access("csrrwi", "uimm 101", replace, fromImmediate),
    access("csrrsi", "uimm 110", i64.or, fromImmediate),
    access("csrrci", "uimm 111", clear, fromImmediate),
  ];
}

/** Every counter reads as the number of instructions before this one, so a program runs alike on all machines. */
const counter = (name: string, number: string, alsoDoes: Code = []): Definition =>
  define(name, `${number} 00000 .1. xd 1110011`, "intAlu", {
    form: "effect",
    effect: ({ rd, restOfBlock }) => {
      const countAtBlockEnd = i64.sub(i64.load(State.countAtBudgetEnd, STATE), i64.extendS(budget.get));
      return [alsoDoes, rd.set("bits", i64.sub(countAtBlockEnd, restOfBlock))];
    },
  });

export const COUNTER_NAMES: readonly string[] = ["rdcycle", "rdtime", "rdinstret"];

// prettier-ignore
export const SYSTEM: readonly Definition[] = [
  define("fence",   "............ ..... 000 ..... 0001111", "intAlu", { form: "effect", effect: () => [] }),
  define("fence.i", "............ ..... 001 ..... 0001111", "intAlu", { form: "stop", reason: Stop.codeChanged }),
  define("ecall",   "000000000000 00000 000 00000 1110011", "intAlu", { form: "stop", reason: Stop.systemCall }),
  define("ebreak",  "000000000001 00000 000 00000 1110011", "intAlu", { form: "stop", reason: Stop.breakpoint }),
  define("m5op",    "....... 00000 00000 000 00000 1111011", "intAlu", { form: "stop", reason: Stop.m5op }),

  ...accessors("fflags", "000000000001", flags),
  ...accessors("frm",    "000000000010", rounding),
  ...accessors("fcsr",   "000000000011", flagsAndRounding),

  counter("rdcycle",   "110000000000", i32.store(State.hasReadCycles, STATE, i32.constant(1))),
  counter("rdtime",    "110000000001"),
  counter("rdinstret", "110000000010"),
];
