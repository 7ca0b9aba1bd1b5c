// The pipeline's state as a row of words. Times count from an origin, and one that can hold nothing up any more is
// written as 0. The more are, the more often the same state comes again.
import { cell } from "../../wasm/arena.js";
import { forEachBelow, hold, max, repeatWhile, type Variable } from "../../wasm/builder.js";
import { as64, type Operand, pick, type Value } from "../../wasm/value.js";
import { frontEndEntries, type Hardware } from "../machine-type.js";
import type { InFlight } from "../parts/core/core.js";

const times = <Item>(length: number, item: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => item(index));

/** The times that every state has. Those of a stage are the oldest first. */
function stagesOf({ back, lsq, issued }: InFlight, hardware: Hardware): Record<Stages, Variable[]> {
  const { fetchWidth, dispatchWidth, commitWidth, rob, order } = hardware.core;
  const latest = (count: number, stage: "fetched" | "dispatched" | "committed"): Variable[] =>
    times(count, (index) => back(count - index)[stage]);
  return {
    fetches: latest(fetchWidth, "fetched"),
    dispatches: latest(Math.max(dispatchWidth, frontEndEntries(hardware)), "dispatched"),
    commits: latest(Math.max(commitWidth, rob), "committed"),
    accesses: times(hardware.core.lsq, lsq.roomFor),
    issues: order === "in-order" ? [issued] : [],
  };
}

type Stages = "fetches" | "dispatches" | "commits" | "accesses" | "issues";

/** Writes from `cursor` on, and leaves it after the last word. The next instruction must have just been fetched. */
export function saveInFlight(
  core: InFlight,
  hardware: Hardware,
  { origin, registers }: Record<"origin" | "registers", Value>,
  cursor: Variable,
): void {
  const { fetchWidth, dispatchWidth, commitWidth, rob, frontEndDepth = 0, issueDelay = 0 } = hardware.core;
  const { fetches, dispatches, commits, accesses, issues } = stagesOf(core, hardware);
  const write = (...words: Operand[]): void => words.forEach((word, index) => cell("u32", 4 * index, cursor).set(word));
  const put = (...words: Operand[]): void => {
    write(...words);
    cursor.add(4 * words.length);
  };
  const keepIf = (matters: Value, time: Value): void => put(pick(matters, time.minus(origin), 0));
  for (const time of fetches) keepIf(time.is(core.fetched), time);
  for (const time of dispatches) keepIf(time.above(core.fetched), time);

  // The next instructions cannot be dispatched before these slots, of which a cycle has `dispatchWidth`.
  const slotAt = (cycle: Value): Value => cycle.times(dispatchWidth);
  const decoded = core.fetched.plus(hardware.l1i.latency + frontEndDepth);
  const behindOthers = times(dispatchWidth, (index) => slotAt(core.back(index + 1).dispatched).plus(index + 1));
  const fetchedWithIt = fetchWidth <= dispatchWidth ? fetches.map((time) => time.is(core.fetched)) : [];
  const inTurn = fetchedWithIt.reduce((slot, other) => slot.plus(other), slotAt(decoded));
  const slots = [hold(max(inTurn, ...behindOthers))];
  const needingRoom = commits.slice(-rob);
  for (const time of needingRoom) slots.push(hold(max(slots[slots.length - 1], slotAt(time)).plus(1)));

  const nextDispatch = max(decoded, core.dispatched, core.back(dispatchWidth).dispatched.plus(1), needingRoom[0]);
  const queued = hold(nextDispatch.plus(1 + issueDelay));
  const crowdsCommit = (time: Value): Value => time.is(core.committed).and(time.above(queued.plus(1)));
  commits.forEach((time, index) => {
    const back = commits.length - index;
    const reasons = [
      ...(back <= rob ? [slotAt(time).above(slots[rob - back])] : []),
      ...(back <= commitWidth ? [crowdsCommit(time)] : []),
    ];
    keepIf(
      reasons.reduce((any, one) => any.or(one)),
      time,
    );
  });
  accesses.forEach((time, ahead) => keepIf(slotAt(time).atLeast(slots[Math.min(ahead + 1, rob)]), time));
  for (const time of issues) keepIf(time.above(queued), time);

  const nextIssue = hold(max(queued, ...issues));
  forEachBelow(registers, (register) => {
    const ready = hold(core.readyAt(register.times(8)));
    write(ready.minus(origin), register);
    cursor.add(ready.above(nextIssue).times(8));
  });
  put(0);
  core.calendar.eachBooking(nextIssue, core.committed, (cycle, free) =>
    put(cycle.minus(origin), free, free.shiftRight(32)),
  );
  put(0);
}

/** All that the core holds must be from before the origin. */
export function restoreInFlight(core: InFlight, hardware: Hardware, origin: Value, cursor: Variable): void {
  const word = (index: number): Value => cell("u32", 4 * index, cursor);
  const timeIn = (index: number): Value => origin.plus(word(index));
  const eachOf = (words: number, restore: () => void): void => {
    repeatWhile(word(0), () => {
      restore();
      cursor.add(4 * words);
    });
    cursor.add(4);
  };
  const stages = Object.values(stagesOf(core, hardware)).flat();
  stages.forEach((time, index) => time.set(timeIn(index)));
  cursor.add(4 * stages.length);
  eachOf(2, () => core.readyAt(word(1).times(8)).set(timeIn(0)));
  eachOf(3, () => core.calendar.setFree(hold(timeIn(0)), as64(word(2)).shiftLeft(32).or(word(1))));
  core.fetched.set(origin.plus(1));
  core.dispatched.set(core.back(1).dispatched);
  core.committed.set(core.back(1).committed);
}
