// The A extension. With one core, every access is atomic already, and a change of thread ends a reservation.
import { GUEST_BASE, State } from "../layout.js";
import { select, when } from "../../wasm/code.js";
import { type Binary, i32, i64, type Load, type Store, type Unary } from "../../wasm/operators.js";
import { define, type Definition, type Translation } from "./definition.js";
import { address, scratch64, STATE } from "./locals.js";

const keepIf =
  (test: Binary): Binary =>
  (old, operand) =>
    select(test(old, operand), old, operand);

function atomics(suffix: string, width: string, bytes: number, load: Load, store: Store, extend: Unary): Definition[] {
  const [old, failed] = scratch64;
  const atomic = (name: string, head: string, writes: boolean, effect: Translation): Definition =>
    define(`${name}.${suffix}`, `${head} xs1 ${width} xd 0101111`, "atomic", { form: "access", bytes, writes, effect });

  const update = (name: string, code: string, combine: Binary): Definition =>
    atomic(name, `${code} .. xs2`, true, ({ rd, rs2 }) => [
      old.set(load(GUEST_BASE, address.get)),
      store(GUEST_BASE, address.get, combine(old.get, extend(rs2.bits))),
      rd.set("bits", old.get),
    ]);

  return [
    atomic("lr", "00010 .. 00000", false, ({ rd }) => [
      i64.store(State.reservation, STATE, i64.extendU(address.get)),
      rd.set("bits", load(GUEST_BASE, address.get)),
    ]),
    atomic("sc", "00011 .. xs2", true, ({ rd, rs2 }) => [
      failed.set(i64.extendU(i64.ne(i64.load(State.reservation, STATE), i64.extendU(address.get)))),
      when(i64.eqz(failed.get), store(GUEST_BASE, address.get, rs2.bits)),
      i64.store(State.reservation, STATE, i64.constant(0)),
      rd.set("bits", failed.get),
    ]),
    update("amoswap", "00001", (_, operand) => operand),
    update("amoadd", "00000", i64.add),
    update("amoxor", "00100", i64.xor),
    update("amoand", "01100", i64.and),
    update("amoor", "01000", i64.or),
    update("amomin", "10000", keepIf(i64.ltS)),
    update("amomax", "10100", keepIf(i64.gtS)),
    update("amominu", "11000", keepIf(i64.ltU)),
    update("amomaxu", "11100", keepIf(i64.gtU)),
  ];
}

export const ATOMIC: readonly Definition[] = [
  ...atomics("w", "010", 4, i64.load32S, i64.store32, (value) => i64.extendS(i32.wrap(value))),
  ...atomics("d", "011", 8, i64.load, i64.store, (value) => value),
];
