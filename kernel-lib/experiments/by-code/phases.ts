import { z } from "zod";
import { InputError } from "../../base/input-error.js";
import type { Option } from "../../base/options.js";
import { aWholeNumber, requireValue } from "../../base/schemas.js";

/** A stretch of a run that is in one phase, from instruction `start` up to but not including `end`. */
export interface PhaseStretch {
  start: number;
  end: number;
  /** Stretches with the same value count together. */
  phase: number | string;
}

/** The instructions from the last turn's end up to this one's go on this page of the ledger. */
export interface Turn {
  end: number;
  page: number;
}

export const PHASES: Option<readonly PhaseStretch[]> = z
  .array(z.custom<PhaseStretch>((stretch) => typeof stretch === "object" && stretch !== null))
  .min(1)
  .describe("an array of one or more stretches, each with a start, an end and a phase")
  .default([]);

const LABEL = z.union([z.number(), z.string()]).describe("a number or a string");

/** Page 0 takes what is in no stretch, and page n the nth of the phases, which are in order of their first stretch. */
export function turnsThrough(
  owner: string,
  stretches: readonly PhaseStretch[],
  instructions: number,
): { turns: Turn[]; phases: PhaseStretch["phase"][] } {
  for (const [index, { start, end, phase }] of stretches.entries()) {
    requireValue(`${owner}: phases[${index}].start`, start, aWholeNumber(0, instructions - 1));
    requireValue(`${owner}: phases[${index}].end`, end, aWholeNumber(start + 1, instructions));
    requireValue(`${owner}: phases[${index}].phase`, phase, LABEL);
  }
  const inOrder = stretches.toSorted((one, other) => one.start - other.start);
  const phases = [...new Set(inOrder.map(({ phase }) => phase))];
  const turns: Turn[] = [];
  const reached = (): number => turns.at(-1)?.end ?? 0;
  const goOnTo = (end: number, page: number): void => {
    if (end === reached()) return;
    if (turns.at(-1)?.page === page) turns.pop();
    turns.push({ end, page });
  };
  for (const { start, end, phase } of inOrder) {
    if (start < reached()) throw new InputError(`${owner}: instruction ${start} is in two of the stretches in phases`);
    goOnTo(start, 0);
    goOnTo(end, phases.indexOf(phase) + 1);
  }
  goOnTo(instructions, 0);
  return { turns, phases };
}
