import { INSTRUCTION_KINDS } from "../../model/events.js";
import type { Answers } from "./answers.js";
import type { JumpKind, PredictorHooks } from "./hooks.js";
import { ownCopy } from "./own-copy.js";
import type { Part } from "./part.js";
import { RunningPart } from "./running-part.js";
import type { Started } from "./typed-parts.js";

export function startPredictor(part: Part, answers: Answers): Started<"branch" | "jump"> {
  return ownCopy(connect)(new RunningPart<PredictorHooks>(part, ["predict", "update"]), answers, INSTRUCTION_KINDS);
}

/** Addresses come from generated code as signed numbers. */
function connect(
  running: RunningPart<PredictorHooks>,
  answers: Answers,
  kinds: readonly string[],
): Started<"branch" | "jump"> {
  const { hooks } = running;

  function branch(pc: number, taken: number, next: number): number {
    let predicted: unknown;
    try {
      predicted = hooks.predict(pc >>> 0);
      hooks.update(pc >>> 0, taken !== 0, next >>> 0);
    } catch (error) {
      running.threw(error);
    }
    if (predicted === true || predicted === 1) return answers.note(1);
    if (predicted === false || predicted === 0) return answers.note(0);
    return running.answeredWrongly("predict", predicted, "true or false");
  }

  function jump(pc: number, target: number, kind: number): number {
    try {
      hooks.jump?.(pc >>> 0, target >>> 0, kinds[kind] as JumpKind);
    } catch (error) {
      running.threw(error);
    }
    return 0;
  }

  return { running, calls: { branch, jump: hooks.jump && jump } };
}
