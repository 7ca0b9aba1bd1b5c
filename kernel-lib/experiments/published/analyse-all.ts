import { aChoiceOf, requireValue } from "../../base/schemas.js";
import { readOptions, seed } from "../../base/options.js";
import type { PoolOptions } from "../../executors/options.js";
import { isPublished } from "../../programs/published.js";
import { profileOf } from "../profiles.js";
import { isAsRecorded, type Run } from "../record.js";
import { storedResults } from "../stored-results.js";
import { analysisTask } from "../tasks/analysis.js";
import { type Analyses, ANALYSES, type AnalysisName, type EstimateRequest, type Subject } from "./analyses.js";
import type { PublishedProgram } from "./recordings.js";

type RequestOf<Name extends AnalysisName> = Parameters<Analyses[Name]>[1];
type ResultOf<Name extends AnalysisName> = ReturnType<Analyses[Name]>;

/** Workers tell a report's provenance nothing, and a stored result starts no method. */
function noteSeedOf(analysis: AnalysisName, request: object): void {
  const { method = "pgss", options = request } = request as Partial<EstimateRequest>;
  readOptions(
    analysis === "estimate" ? method : "pgss",
    { seed: seed() },
    { seed: (options as { seed?: number }).seed },
  );
}

/**
 * One of the notebooks' slow steps, on every run with every request, ordered by run. Those of published recordings are
 * made on all cores and stored, each on its own, so asking again for one more costs only that one.
 *
 * @example await analyseAll("estimate", runs, [{ method: "ar", options: { grid: 25, tolerance: 0.1 } }])
 */
export async function analyseAll<Name extends AnalysisName, Request extends RequestOf<Name>>(
  analysis: Name,
  runs: readonly Run[],
  requests: readonly Request[],
  options: PoolOptions = {},
): Promise<(ResultOf<Name> & { run: Run; request: Request })[]> {
  requireValue("analyseAll: analysis", analysis, aChoiceOf(Object.keys(ANALYSES)));
  for (const request of requests) noteSeedOf(analysis, request);
  const pairs = runs.flatMap((run) => requests.map((request) => ({ run, request })));
  const keyed = pairs.filter(({ run }) => isPublished(run.program) && isAsRecorded(run));
  const inputs = keyed.map(({ run: { program, machine }, request }) => ({
    program: program as PublishedProgram,
    machine,
    analysis,
    options: request,
  }));
  const stored = await storedResults(analysisTask, "Sampling", inputs, options);
  const resultOf = new Map(keyed.map((pair, index) => [pair, stored[index]]));

  return pairs.map((pair) => {
    const { run, request } = pair;
    const subject: Subject = { recording: run.recording, profileOf: (name) => profileOf(run, name) };
    const result = resultOf.get(pair) ?? ANALYSES[analysis](subject, request as never);
    return { ...(result as ResultOf<Name>), run, request };
  });
}
