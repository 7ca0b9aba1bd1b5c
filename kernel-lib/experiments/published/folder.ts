// The files of data/recordings/. docs/recordings.md describes them.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { aChoiceOf, requireValue } from "../../base/schemas.js";
import type { Scale } from "../../programs/workloads.js";
import { readPublished } from "./file.js";

export interface PlannedPaper {
  /** The commit that has its rules, readings, parameters and seeds. */
  frozenAt: string;
  programs: string[];
}

export interface RecordingPlan {
  scale: Scale;
  /** Of the programs' inputs. */
  seed: number;
  papers: Record<string, PlannedPaper>;
}

const BUNDLED = fileURLToPath(new URL("../../../data/recordings/", import.meta.url));

export const recordingsFolder = (): string => resolve(process.env.PHASELAB_RECORDINGS || BUNDLED);

export const recordingPlan = (): RecordingPlan =>
  JSON.parse(readFileSync(join(recordingsFolder(), "plan.json"), "utf8"));

export function plannedPaper(paper: string): PlannedPaper {
  const { papers } = recordingPlan();
  requireValue("the paper", paper, aChoiceOf(Object.keys(papers)));
  return papers[paper];
}

/** A part is one thing that is kept of a program, such as its loops or its recording on one machine. */
export const partPath = (part: string, program: string): string =>
  join(recordingsFolder(), part, `${program.replace(/^debian\//, "")}.packed`);

export const hasPart = (part: string, program: string): boolean => existsSync(partPath(part, program));

const parts: Map<string, unknown> = new Map();

/** Undefined if it is not published. The caller must not change it. */
export function readPart<Value>(part: string, program: string): Value | undefined {
  const path = partPath(part, program);
  if (!parts.has(path) && existsSync(path)) parts.set(path, readPublished(path));
  return parts.get(path) as Value | undefined;
}
