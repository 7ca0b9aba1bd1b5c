// The F and D extensions. Each operation has an exact form, and most have a fast one too.
import type { InstructionKind } from "../../model/events.js";
import { add, convert, divide, exactProduct, negate, squareRoot } from "../float/arithmetic.js";
import { classify, compare, extreme } from "../float/comparison.js";
import { type Format, unpack, type Value } from "../float/format.js";
import { fromInteger, type IntegerType, toInteger } from "../float/integers.js";
import type { Environment } from "../float/rounding.js";
import { GUEST_BASE } from "../layout.js";
import { type Binary, f32, f64, i32, i64, type Unary } from "../../wasm/operators.js";
import { define, type Definition, type ExactOperation, type Translation } from "./definition.js";
import { double, doubleUnlessNan, type Precision, requireNearestEven, roundToWhole, single } from "./fast-float.js";
import { address } from "./locals.js";

type OnValues = (format: Format, environment: Environment, a: Value, b: Value, c: Value) => bigint;

function onValues({ format }: Precision, operation: OnValues): ExactOperation {
  return (environment, a, b, c) =>
    operation(format, environment, unpack(format, a), unpack(format, b), unpack(format, c));
}

function float(
  name: string,
  encoding: string,
  kind: InstructionKind,
  exact: ExactOperation,
  fast?: Translation,
): Definition {
  return define(name, encoding, kind, { form: "float", exact, fast });
}

function rounded({ result }: Precision, value: Translation): Translation {
  return (operands) => [requireNearestEven(operands.rounding), result(operands.rd, value(operands))];
}

function arithmetic(precision: Precision): Definition[] {
  const { suffix, field, host, operand } = precision;
  const operation = (name: string, code: string, kind: InstructionKind, fast: Binary, exact: OnValues): Definition =>
    float(
      `${name}.${suffix}`,
      `${code} ${field} fs2 fs1 rm fd 1010011`,
      kind,
      onValues(precision, exact),
      rounded(precision, ({ rs1, rs2 }) => fast(operand(rs1), operand(rs2))),
    );

  const fused = (name: string, opcode: string, negateProduct: boolean, negateAddend: boolean): Definition => {
    const signed = <T>(value: T, negated: boolean, flip: (value: T) => T): T => (negated ? flip(value) : value);
    const exact: OnValues = (format, environment, a, b, c) =>
      add(format, environment, signed(exactProduct(a, b), negateProduct, negate), signed(c, negateAddend, negate));
    const fast: Translation = ({ rs1, rs2, rs3 }) =>
      precision.fused(
        signed(operand(rs1), negateProduct, host.neg),
        operand(rs2),
        signed(operand(rs3), negateAddend, host.neg),
      );
    return float(
      `${name}.${suffix}`,
      `fs3 ${field} fs2 fs1 rm fd ${opcode}`,
      "fpMultiply",
      onValues(precision, exact),
      rounded(precision, fast),
    );
  };

  return [
    operation("fadd", "00000", "fpAlu", host.add, add),
    operation("fsub", "00001", "fpAlu", host.sub, (format, environment, a, b) =>
      add(format, environment, a, negate(b)),
    ),
    operation("fmul", "00010", "fpMultiply", host.mul, (format, environment, a, b) =>
      convert(format, environment, exactProduct(a, b)),
    ),
    operation("fdiv", "00011", "fpDivide", host.div, divide),
    float(
      `fsqrt.${suffix}`,
      `01011 ${field} 00000 fs1 rm fd 1010011`,
      "fpSqrt",
      onValues(precision, squareRoot),
      rounded(precision, ({ rs1 }) => host.sqrt(operand(rs1))),
    ),
    fused("fmadd", "1000011", false, false),
    fused("fmsub", "1000111", false, true),
    fused("fnmsub", "1001011", true, false),
    fused("fnmadd", "1001111", true, true),
  ];
}

function signs({ suffix, field, host, rawOperand, set }: Precision): Definition[] {
  const signOf: Unary = (value) => host.copysign(host.constant(1), value);
  const inject = (name: string, code: string, sign: Binary, ofItself: Unary): Definition =>
    define(`${name}.${suffix}`, `00100 ${field} fs2 fs1 ${code} fd 1010011`, "fpAlu", {
      form: "effect",
      effect: ({ rd, rs1, rs2 }) =>
        set(
          rd,
          rs1 === rs2
            ? ofItself(rawOperand(rs1))
            : host.copysign(rawOperand(rs1), sign(rawOperand(rs1), rawOperand(rs2))),
        ),
    });
  return [
    inject(
      "fsgnj",
      "000",
      (_, b) => b,
      (a) => a,
    ),
    inject("fsgnjn", "001", (_, b) => host.neg(b), host.neg),
    inject("fsgnjx", "010", (a, b) => host.mul(signOf(a), signOf(b)), host.abs),
  ];
}

function comparisons(precision: Precision): Definition[] {
  const { suffix, field, host, operand, result } = precision;
  const pick = (name: string, code: string, fast: Binary, direction: number): Definition =>
    float(
      `${name}.${suffix}`,
      `00101 ${field} fs2 fs1 ${code} fd 1010011`,
      "fpAlu",
      onValues(precision, (format, environment, a, b) => extreme(format, environment, a, b, direction)),
      ({ rd, rs1, rs2 }) => result(rd, fast(operand(rs1), operand(rs2))),
    );
  const test = (
    name: string,
    code: string,
    fast: Binary,
    anyNanIsInvalid: boolean,
    holds: (order: number) => boolean,
  ): Definition =>
    float(
      `${name}.${suffix}`,
      `10100 ${field} fs2 fs1 ${code} xd 1010011`,
      "fpAlu",
      onValues(precision, (_, environment, a, b) => BigInt(holds(compare(environment, a, b, anyNanIsInvalid)))),
      ({ rd, rs1, rs2 }) => rd.set("bits", i64.extendU(fast(operand(rs1), operand(rs2)))),
    );
  return [
    pick("fmin", "000", host.min, -1),
    pick("fmax", "001", host.max, 1),
    test("feq", "010", host.eq, false, (order) => order === 0),
    test("flt", "001", host.lt, true, (order) => order < 0),
    test("fle", "000", host.le, true, (order) => order <= 0),
    float(
      `fclass.${suffix}`,
      `11100 ${field} 00000 fs1 001 xd 1010011`,
      "fpAlu",
      onValues(precision, (format, _, a) => classify(format, a)),
    ),
  ];
}

function conversions(precision: Precision, other: Precision): Definition[] {
  const { suffix, field, format, host, operand, toDouble, fromDouble } = precision;
  const bothWays = (name: string, code: string, type: IntegerType, saturate: Unary, toHost: Unary): Definition[] => [
    float(
      `fcvt.${name}.${suffix}`,
      `11000 ${field} ${code} fs1 rm xd 1010011`,
      "fpAlu",
      onValues(precision, (_, environment, a) => toInteger(type, environment, a)),
      ({ rd, rs1, rounding }) =>
        rd.set("bits", saturate(roundToWhole(rounding, doubleUnlessNan(toDouble(operand(rs1)))))),
    ),
    float(
      `fcvt.${suffix}.${name}`,
      `11010 ${field} ${code} xs1 rm fd 1010011`,
      "fpAlu",
      (environment, a) => fromInteger(format, type, environment, a),
      rounded(precision, ({ rs1 }) => toHost(rs1.bits)),
    ),
  ];
  return [
    ...bothWays(
      "w",
      "00000",
      { bits: 32, signed: true },
      (a) => i64.extendS(f64.saturateI32S(a)),
      (a) => host.convertS(i64.extendS(i32.wrap(a))),
    ),
    ...bothWays(
      "wu",
      "00001",
      { bits: 32, signed: false },
      (a) => i64.extendS(f64.saturateI32U(a)),
      (a) => host.convertS(i64.extendU(i32.wrap(a))),
    ),
    ...bothWays("l", "00010", { bits: 64, signed: true }, f64.saturateI64S, host.convertS),
    ...bothWays("lu", "00011", { bits: 64, signed: false }, f64.saturateI64U, host.convertU),
    float(
      `fcvt.${suffix}.${other.suffix}`,
      `01000 ${field} 000 ${other.field} fs1 rm fd 1010011`,
      "fpAlu",
      onValues(other, (_, environment, a) => convert(format, environment, a)),
      rounded(precision, ({ rs1 }) => fromDouble(other.toDouble(other.operand(rs1)))),
    ),
  ];
}

const move = (name: string, encoding: string, copy: Unary): Definition =>
  define(name, encoding, "fpAlu", { form: "effect", effect: ({ rd, rs1 }) => rd.set("bits", copy(rs1.bits)) });

const load = (name: string, encoding: string, bytes: number, effect: Translation): Definition =>
  define(name, encoding, "load", { form: "access", bytes, writes: false, effect });

const store = (name: string, encoding: string, bytes: number, effect: Translation): Definition =>
  define(name, encoding, "store", { form: "access", bytes, writes: true, effect });

const boxBits: Unary = (bits) => i64.or(bits, i64.constant(-(2 ** 32)));

// prettier-ignore
export const FLOAT: readonly Definition[] = [
  load("flw",  "immI     xs1 010 fd    0000111", 4, ({ rd }) => rd.set("single", f32.load(GUEST_BASE, address.get))),
  load("fld",  "immI     xs1 011 fd    0000111", 8, ({ rd }) => rd.set("double", f64.load(GUEST_BASE, address.get))),
  store("fsw", "immS fs2 xs1 010 ..... 0100111", 4, ({ rs2 }) => f32.store(GUEST_BASE, address.get, rs2.single)),
  store("fsd", "immS fs2 xs1 011 ..... 0100111", 8, ({ rs2 }) => f64.store(GUEST_BASE, address.get, rs2.double)),

  move("fmv.x.w", "1110000 00000 fs1 000 xd 1010011", (value) => i64.extendS(i32.wrap(value))),
  move("fmv.x.d", "1110001 00000 fs1 000 xd 1010011", (bits) => bits),
  move("fmv.w.x", "1111000 00000 xs1 000 fd 1010011", boxBits),
  move("fmv.d.x", "1111001 00000 xs1 000 fd 1010011", (bits) => bits),

  ...[single, double].flatMap((precision) => [...arithmetic(precision), ...signs(precision), ...comparisons(precision)]),
  ...conversions(single, double),
  ...conversions(double, single),
];
