import { InputError } from "../../base/input-error.js";
import type { PoolOptions } from "../../executors/options.js";
import { holdsValue, writePublished } from "../../experiments/published/file.js";
import { partPath, plannedPaper, recordingPlan } from "../../experiments/published/folder.js";
import { MAKERS, programFacts } from "../../papers/recordings/makers.js";
import { plannedWorkload } from "../../papers/recordings/programs.js";

interface RecordOptions extends PoolOptions {
  /** Only this one of the plan's programs. */
  program?: string;
  /** Compares with the files, and changes none. */
  check?: boolean;
}

/** Makes these papers' published recordings again, a program at a time, and says whether all were as their files. */
export async function recordPapers(names: readonly string[], options: RecordOptions): Promise<boolean> {
  const { program: only, check = false, ...pool } = options;
  const papers = names.length > 0 ? names : Object.keys(recordingPlan().papers);
  const planned = papers.flatMap((paper) => plannedPaper(paper).programs.map((program) => ({ paper, program })));
  const chosen = planned.filter(({ program }) => program === (only ?? program));
  if (chosen.length === 0) {
    const known = new Set(planned.map(({ program }) => program));
    throw new InputError(`${only}: is not among the programs of ${papers.join(", ")}: ${[...known].join(", ")}`);
  }

  let allSame = true;
  for (const { paper, program } of chosen) {
    const workload = plannedWorkload(program);
    const parts = await MAKERS[paper](workload, pool);
    parts.set("programs", await programFacts(workload, pool));
    const changed = [...parts.keys()].filter((part) => !holdsValue(partPath(part, program), parts.get(part)));
    if (!check) for (const part of changed) writePublished(partPath(part, program), parts.get(part));
    const outcome =
      changed.length === 0 ? "reproduced" : `${check ? "NOT reproduced" : "written"}: ${changed.join(", ")}`;
    console.log(`${paper}: ${program} ${outcome}`);
    allSame &&= changed.length === 0;
  }
  return allSame;
}
