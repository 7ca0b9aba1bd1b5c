import type { Adder } from "./command-line.js";

/** Each entry adds the commands that it names. Loading all of them takes longer than a small simulation. */
const COMMANDS: readonly [names: string[], load: () => Promise<Adder>][] = [
  [["run"], async () => (await import("./commands/run.js")).addRunCommand],
  [["lab"], async () => (await import("./commands/lab.js")).addLabCommand],
  [["export"], async () => (await import("./commands/export.js")).addExportCommand],
  [["verify"], async () => (await import("./commands/verify.js")).addVerifyCommand],
  [["pack"], async () => (await import("./commands/pack.js")).addPackCommand],
  [["results"], async () => (await import("./commands/results.js")).addResultsCommand],
  [["convert"], async () => (await import("./commands/convert.js")).addConvertCommand],
  [["init"], async () => (await import("./commands/init.js")).addInitCommand],
  [["cache"], async () => (await import("./commands/cache.js")).addCacheCommand],
  [["suite"], async () => (await import("./commands/suite.js")).addSuiteCommand],
  [["exec"], async () => (await import("./commands/exec.js")).addExecCommand],
  [["simulate"], async () => (await import("./commands/simulate.js")).addSimulateCommand],
  [["sample"], async () => (await import("./commands/sample.js")).addSampleCommand],
  [["sweep"], async () => (await import("./commands/sweep.js")).addSweepCommand],
  [["misses"], async () => (await import("./commands/misses.js")).addMissesCommand],
  [["simpoint"], async () => (await import("./commands/simpoint.js")).addSimpointCommand],
  [["combine"], async () => (await import("./commands/combine.js")).addCombineCommand],
  [["snapshot"], async () => (await import("./commands/snapshot.js")).addSnapshotCommand],
  [["run-samples"], async () => (await import("./commands/run-samples.js")).addRunSamplesCommand],
  [["trace", "bbv"], async () => (await import("./commands/trace.js")).addTraceCommands],
];

/** The command of this name, or all of them if there is none, for help and suggestions. */
export function loadCommands(name: string): Promise<Adder[]> {
  const named = COMMANDS.filter(([names]) => names.includes(name));
  return Promise.all((named.length > 0 ? named : COMMANDS).map(([, load]) => load()));
}
