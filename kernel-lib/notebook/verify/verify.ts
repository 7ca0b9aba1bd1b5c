import type { KernelOptions } from "../execute.js";
import { readExecuted } from "../latest.js";
import { describeFailure, executeSource } from "../run.js";
import { namedNotebooks, type NotebookSource } from "../source.js";
import { changedInputs, compareOutputs } from "./compare.js";

/**
 * Runs executed notebooks again, all the named ones if none is given, and prints how their outputs compare with the
 * stored ones. Says whether all were reproduced. It writes no notebook.
 */
export async function verifyNotebooks(namesOrPaths: readonly string[], options: KernelOptions = {}): Promise<boolean> {
  const sources = (namesOrPaths.length > 0 ? namesOrPaths : namedNotebooks()).map(readExecuted);
  let allReproduced = true;
  for (const source of sources) {
    console.error(`Verifying ${source.file}`);
    const problems = await verify(source, options);
    for (const problem of problems) console.error(problem);
    allReproduced &&= problems.length === 0;
    if (options.signal?.aborted) break;
  }
  return allReproduced;
}

/** Says what is wrong, which is nothing if it was reproduced. */
export async function verify(source: NotebookSource, options: KernelOptions = {}): Promise<string[]> {
  const { file, notebook } = source;
  const rerun = await executeSource(notebook, source, options);
  const failure = describeFailure(rerun, file);
  if (failure) return [failure];

  const { outputs, values, differences, skipped } = compareOutputs(notebook, rerun, file);
  for (const place of skipped) console.log(`${place}: wall-clock, not compared`);
  if (differences.length > 0) {
    const causes = changedInputs(notebook, rerun).map((input) => `${file}: only the stored run used ${input}`);
    return [...differences, ...causes, `${file}: NOT reproduced`];
  }
  if (outputs === 0) return [`${file}: it shows no table, chart, text or claim that could be compared`];
  console.log(`${file}: reproduced (outputs: ${outputs}, values: ${values.toLocaleString("en-US")})`);
  return [];
}
