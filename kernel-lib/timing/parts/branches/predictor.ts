import type { Arena } from "../../../wasm/arena.js";
import { hold, rarely, when } from "../../../wasm/builder.js";
import { as32, pick, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import { isPart, type Part } from "../../typed/part.js";
import { startPredictor } from "../../typed/predictor.js";
import type { TypedParts } from "../../typed/typed-parts.js";
import { DIRECTIONS } from "./direction.js";
import { indirectPredictor } from "./indirect.js";
import type { Lessons } from "./lessons.js";
import { SetTable } from "../memory/set-table.js";
import { isKind, type Operation } from "../operation.js";

/** The cycles in which a branch passed these stages. Warming has none. */
export interface Passage {
  fetched: Value;
  committed: Value;
}

/** Learns where the control instruction at the end of a block went, and gives where it would have been predicted to go. */
export type Predictor = (operation: Operation, next: Value, passage?: Passage) => { taken: Value; predicted: Value };

/** With no `lessons`, it learns at once. */
export function branchPredictor(
  arena: Arena,
  description: Hardware["predictor"],
  typed: TypedParts,
  lessons?: Lessons,
): Predictor {
  const { kind } = description;
  if (kind === "perfect") return ({ fallThrough }, next) => ({ taken: next.isNot(fallThrough), predicted: next });
  const directions: Directions = isPart(kind)
    ? typedDirections(kind, typed)
    : { branch: DIRECTIONS[kind](arena, description, lessons?.teach) };
  const indirect = description.indirectEntries ? indirectPredictor(arena, description.indirectEntries) : undefined;
  const targets = new SetTable(arena, { sets: description.btbSets, ways: description.btbWays, offsetBits: 1 });
  const returns = returnStack(arena, description.returnStack);

  return (operation, next, passage) => {
    const pc = hold(operation.lastPc);
    const fallThrough = hold(operation.fallThrough);
    const taken = hold(next.isNot(fallThrough));
    const predicted = hold(fallThrough);

    const askTargetBuffer = (predictedTaken: Value): void =>
      when(
        taken,
        () =>
          targets.access(pc, {
            hit({ payload: target }) {
              const known = hold(target);
              predicted.set(pick(predictedTaken, known, fallThrough));
              when(rarely(known.isNot(next)), () => target.set(next));
            },
            miss: ({ payload: target }) => target.set(next),
          }),
        () =>
          when(predictedTaken, () =>
            targets.find(
              pc,
              ({ payload: target }) => predicted.set(target),
              () => undefined,
            ),
          ),
      );

    const jump = (): void => {
      if (returns) when(isKind(operation.lastKind, "call", "indirectCall"), () => returns.push(fallThrough));
      askTargetBuffer(as32(1));
      if (indirect)
        when(isKind(operation.lastKind, "indirectJump", "indirectCall"), () => indirect(pc, next, predicted));
    };
    const branch = (): void => {
      lessons?.catchUp(passage?.fetched);
      lessons?.due.set(passage?.committed ?? 0);
      askTargetBuffer(hold(directions.branch(pc, taken, next)));
    };
    when(isKind(operation.lastKind, "branch"), branch, () => {
      directions.jump?.(pc, next, operation.lastKind);
      if (returns) when(isKind(operation.lastKind, "return"), () => predicted.set(returns.pop()), jump);
      else jump();
    });
    return { taken, predicted };
  };
}

/** What learns the directions of branches. Only a typed one is shown the other control instructions. */
interface Directions {
  branch(pc: Value, taken: Value, next: Value): Value;
  jump?(pc: Value, target: Value, kind: Value): void;
}

function typedDirections(part: Part, typed: TypedParts): Directions {
  const { ask, tell } = typed.link("predictor.kind", (answers) => startPredictor(part, answers));
  return { branch: (...operands) => ask("branch", ...operands), jump: (...operands) => tell("jump", ...operands) };
}

/** Overwrites its oldest entry when full. With no entries there is none, and returns use the target buffer. */
function returnStack(arena: Arena, depth: number): { push(address: Value): void; pop(): Value } | undefined {
  if (depth === 0) return undefined;
  const top = arena.variable("u32");
  const { address } = arena.ring(depth, { address: "u32" })(top);
  return {
    push(returnAddress) {
      top.set(pick(top.below(depth - 1), top.plus(1), 0));
      address.set(returnAddress);
    },
    pop() {
      const popped = hold(address);
      top.set(pick(top, top, depth).minus(1));
      return popped;
    },
  };
}
