// In a large program the dispatcher's table is seldom in the host's caches. So where a branch or a plain jump leads
// from one listing to another, the interpreter notes that in the first one's header, and then goes straight on.
import { label, shortcut, STATE } from "../isa/locals.js";
import { State } from "../layout.js";
import { br, brIf, type Code, expecting, type Label, select, when } from "../../wasm/code.js";
import { i32 } from "../../wasm/operators.js";
import { routedLabel } from "./dispatcher.js";
import { Header, Shortcut } from "./listings.js";

const note = (value: Code): Code => i32.store(0, shortcut.get, value);
const labelIs = (value: number): Code => i32.eq(label.get, i32.constant(value));

/**
 * Sets `label` to the listing of the state's pc, by the field that `shortcut` points at. If it has none that may run,
 * this branches to `otherwise`. `base` is that of the code cache.
 */
export function followShortcut(base: number, otherwise: Label): Code {
  // A routine's labels are small numbers, and a listing's is its address.
  const isListing = i32.gtU(label.get, i32.constant(base));
  const learn = [
    label.set(routedLabel(base, i32.load(State.pc, STATE), br(otherwise))),
    note(label.tee(select(isListing, label.get, i32.constant(Shortcut.none)))),
  ];
  const isUsedUp = i32.eqz(i32.load(Header.words.runsLeft, label.get));
  return [
    label.set(i32.load(0, shortcut.get)),
    when(expecting(false, labelIs(Shortcut.unknown)), learn),
    brIf(otherwise, labelIs(Shortcut.none)),
    when(expecting(false, isUsedUp), note(i32.constant(Shortcut.unknown)), br(otherwise)),
  ];
}
