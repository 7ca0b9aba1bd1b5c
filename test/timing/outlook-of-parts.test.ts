// In a whole model the parts' outlooks overlap. Here each part stands alone, and is so small that every short past can be tried.
import { expect, test } from "vitest";
import { INSTRUCTION_KINDS, type InstructionKind } from "../../kernel-lib/model/events.js";
import { Lessons } from "../../kernel-lib/timing/parts/branches/lessons.js";
import type { Core } from "../../kernel-lib/timing/parts/core/core.js";
import { IssueQueue } from "../../kernel-lib/timing/parts/core/issue-queue.js";
import { MissRegisters } from "../../kernel-lib/timing/parts/memory/miss-registers.js";
import type { Operation } from "../../kernel-lib/timing/parts/operation.js";
import { Outlook } from "../../kernel-lib/timing/parts/outlook.js";
import { Accountant } from "../../kernel-lib/timing/parts/stacks/accountant.js";
import type { Source } from "../../kernel-lib/timing/parts/stacks/waits.js";
import { Arena, cell } from "../../kernel-lib/wasm/arena.js";
import { defineProcedure, hold, max, type Variable, when } from "../../kernel-lib/wasm/builder.js";
import { as32, as64, type Value } from "../../kernel-lib/wasm/value.js";
import { ideal } from "./synthetic.js";

interface Trial {
  part: { describe(outlook: Outlook): void };
  /** Uses the part in one of `CHOICES` ways, and gives what the rest of a model would see of that. */
  use(now: Value, choice: Value): Value;
  /** What the host can see besides. */
  report?(): unknown;
}

const CHOICES = 8;
const sequences = (length: number): number[][] =>
  length === 0
    ? [[]]
    : sequences(length - 1).flatMap((start) => [...Array(CHOICES).keys()].map((last) => [...start, last]));
const PASTS = [1, 2, 3].flatMap(sequences);
const FUTURES = sequences(1).map(([choice]) => [choice, choice ^ 2, choice]);

const bitOf = (choice: Value, bit: number) => choice.shiftRight(bit).and(1);

function issueQueue(arena: Arena): Trial {
  const queue = new IssueQueue(arena, 2);
  return {
    part: queue,
    use(now, choice) {
      const start = hold(max(now, queue.roomAt));
      // The longer waits end beyond the cycles that it counts.
      queue.add(hold(start.plus(as64(choice.and(3).plus(1).plus(bitOf(choice, 2).times(5000))))));
      return start.minus(now);
    },
  };
}

function missRegisters(arena: Arena): Trial {
  const registers = new MissRegisters(arena, 1, 6);
  return {
    part: registers,
    use(now, choice) {
      const asked = hold(now.plus(as64(bitOf(choice, 2).times(3))));
      const start = hold(asked);
      registers.awaitRoom(start);
      registers.add(asked, hold(start.plus(as64(choice.and(3).plus(1)))));
      return start.minus(now);
    },
  };
}

function lessons(arena: Arena): Trial {
  const [part, counters] = [new Lessons(arena), arena.allocate(8)];
  const seen = cell("u16", counters);
  return {
    // A model hashes the counters with its other warmed parts.
    part: { describe: (outlook) => (part.describe(outlook), outlook.values(seen)) },
    use(now, choice) {
      part.catchUp(now);
      part.due.set(now.plus(as64(bitOf(choice, 2).plus(1))));
      part.teach(hold(as32(counters).plus(bitOf(choice, 1))), bitOf(choice, 0), 1);
      return as64(seen);
    },
  };
}

/** With a stand-in for the core, which enters an instruction every third cycle. */
function accountant(arena: Arena): Trial {
  const times = () => ({ entered: arena.variable("u64"), committed: arena.variable("u64") });
  const core = { ...times(), before: times() };
  const part = new Accountant(arena, ideal({ core: { rob: 6 } }), core as unknown as Core);
  const pass = (kind: InstructionKind, latency: number, source?: Source) => () => {
    if (source) {
      (part.data.for(source) as Variable).set(6);
      part.data.any.set(1);
    }
    core.committed.set(max(core.committed.plus(1), core.entered.plus(latency)));
    part.explain({ kind: as32(INSTRUCTION_KINDS.indexOf(kind)) } as Operation, core);
  };
  const ways = [pass("intDivide", 9), pass("load", 8, "l2"), pass("store", 8, "l2"), pass("store", 8, "tlbs")];
  return {
    part,
    use(_, choice) {
      core.before.entered.set(core.entered);
      core.before.committed.set(core.committed);
      core.entered.add(3);
      ways.forEach((way, index) => when(choice.and(3).is(index), way));
      part.resolved(bitOf(choice, 2));
      return as64(0);
    },
    report: () => Object.values(part.take().stalls),
  };
}

/** For each past, the part's outlook after it and all that it then does in every future. One use takes a cycle. */
function fatesOf(build: (arena: Arena) => Trial) {
  const arena = new Arena();
  const [nowAt, seenAt] = [arena.allocate(8), arena.allocate(8)];
  const now = cell("u64", nowAt);
  const [{ part, use, report }, outlook] = [build(arena), new Outlook(now)];
  const describe = defineProcedure(arena.memory, () => part.describe(outlook));
  const step = defineProcedure(arena.memory, (choice) => {
    cell("u64", seenAt).set(use(hold(now), choice));
    now.add(1);
  });
  const fresh = Buffer.from(arena.bytes.subarray(0, arena.allocate(0)));
  const replay = (choices: number[]) => {
    fresh.copy(arena.bytes);
    return choices.map((choice) => (step(choice), [arena.words[seenAt / 4], report?.()]));
  };
  return PASTS.map((past) => {
    replay(past);
    describe(0);
    const behaviour = FUTURES.map((future) => replay([...past, ...future]).slice(past.length));
    return { told: outlook.told.splice(0).join(), behaviour: behaviour.join(" ") };
  });
}

test.each([
  ["an issue queue", issueQueue],
  ["miss registers", missRegisters],
  ["a predictor's lessons", lessons],
  ["an accountant", accountant],
])("pasts that leave %s with one outlook have one future", (_, build) => {
  const fates = fatesOf(build);
  const behaviours = new Map(fates.map(({ told, behaviour }) => [told, behaviour]));
  expect(fates.filter(({ told, behaviour }) => behaviours.get(told) !== behaviour)).toEqual([]);
  expect(new Set(behaviours.values()).size).toBeGreaterThan(5);
  expect(behaviours.size).toBeLessThan(PASTS.length / 2);
});
