import type { Answers } from "./answers.js";
import { ACCESS_KINDS, type CacheShape, type ReplacementHooks } from "./hooks.js";
import { ownCopy } from "./own-copy.js";
import type { Part } from "./part.js";
import { RunningPart } from "./running-part.js";
import type { Started } from "./typed-parts.js";

export function startReplacement(part: Part, cache: CacheShape, answers: Answers): Started<"hit" | "victim" | "fill"> {
  const running = new RunningPart<ReplacementHooks>(part, ["hit", "victim", "fill"], { ...cache });
  return ownCopy(connect)(running, cache.ways, answers, ACCESS_KINDS);
}

function connect(
  running: RunningPart<ReplacementHooks>,
  ways: number,
  answers: Answers,
  kinds: typeof ACCESS_KINDS,
): Started<"hit" | "victim" | "fill"> {
  const { hooks } = running;

  function hit(set: number, way: number, pc: number, address: number, kind: number): number {
    try {
      hooks.hit(set, way, pc >>> 0, address >>> 0, kinds[kind]);
    } catch (error) {
      running.threw(error);
    }
    return 0;
  }

  function victim(set: number, pc: number, address: number, kind: number): number {
    let way: number;
    try {
      way = hooks.victim(set, pc >>> 0, address >>> 0, kinds[kind]);
    } catch (error) {
      return running.threw(error);
    }
    if (Number.isInteger(way) && way >= 0 && way < ways) return answers.note(way);
    return running.answeredWrongly("victim", way, `a way from 0 to ${ways - 1}`);
  }

  function fill(set: number, way: number, pc: number, address: number, kind: number, evicted: number): number {
    try {
      hooks.fill(set, way, pc >>> 0, address >>> 0, kinds[kind], evicted === -1 ? -1 : evicted >>> 0);
    } catch (error) {
      running.threw(error);
    }
    return 0;
  }

  return { running, calls: { hit, victim, fill } };
}
