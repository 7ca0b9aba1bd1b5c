import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { answersPath } from "../../experiments/published/answers.js";
import { holdsValue, writePublished } from "../../experiments/published/file.js";
import { plannedPaper, recordingPlan } from "../../experiments/published/folder.js";
import type { KernelOptions } from "../../notebook/execute.js";
import type { Notebook } from "../../notebook/format/notebook.js";
import { Store } from "../../store/store.js";
import { writeTables } from "./publish.js";
import { runPlanned } from "./run-planned.js";

/** Runs a notebook with no published answers, and gives it with the keys of those that it could have used. */
async function runAsking(paper: string, options: KernelOptions): Promise<[executed: Notebook, keys: string[]]> {
  const folder = await mkdtemp(join(tmpdir(), "phaselab-questions-"));
  const log = join(folder, "keys");
  try {
    await writeFile(log, "");
    const environment = { ...options.environment, PHASELAB_ANSWERS: "0", PHASELAB_QUESTIONS: log };
    const executed = await runPlanned(paper, new Map(), { ...options, environment });
    return [executed, [...new Set((await readFile(log, "utf8")).match(/.+/g))].sort()];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Runs these papers' notebooks with no parameters, and writes their tables and the answers that they ask for. */
export async function publishPapers(
  names: readonly string[],
  { tables, ...options }: KernelOptions & { tables: string },
): Promise<void> {
  for (const paper of names.length > 0 ? names : Object.keys(recordingPlan().papers)) {
    const { frozenAt } = plannedPaper(paper);
    const [executed, keys] = await runAsking(paper, options);
    const store = new Store();
    const answers = Object.fromEntries(keys.map((key) => [key, store.read(key)]));
    if (keys.length > 0 && !holdsValue(answersPath(paper), answers)) writePublished(answersPath(paper), answers);
    // With no parameters every time is a published one, so the tables come out the same anywhere.
    await writeTables(executed, join(tables, paper), { name: paper, frozenAt, timings: true });
    console.log(join(tables, paper));
  }
}
