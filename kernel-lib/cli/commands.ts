import type { Command } from "commander";

type Adder = (cli: Command) => void;

/** Each entry adds the commands that it names. Loading all of them takes longer than a small simulation. */
const COMMANDS: readonly [names: string[], load: () => Promise<Adder>][] = [
  [["run"], async () => (await import("./run.js")).addRunCommand],
  [["lab"], async () => (await import("./lab.js")).addLabCommand],
  [["export"], async () => (await import("./export.js")).addExportCommand],
  [["verify"], async () => (await import("./verify.js")).addVerifyCommand],
  [["convert"], async () => (await import("./convert.js")).addConvertCommand],
  [["init"], async () => (await import("./init.js")).addInitCommand],
  [["cache"], async () => (await import("./cache.js")).addCacheCommand],
  [["exec"], async () => (await import("./exec.js")).addExecCommand],
  [["simulate"], async () => (await import("./simulate.js")).addSimulateCommand],
  [["sample"], async () => (await import("./sample.js")).addSampleCommand],
  [["simpoint"], async () => (await import("./simpoint.js")).addSimpointCommand],
  [["combine"], async () => (await import("./combine.js")).addCombineCommand],
  [["trace", "bbv"], async () => (await import("./trace.js")).addTraceCommands],
];

/** Adds the command of this name, or all of them if there is none, for help and suggestions. */
export async function addCommands(cli: Command, name: string): Promise<void> {
  const named = COMMANDS.filter(([names]) => names.includes(name));
  for (const [, load] of named.length > 0 ? named : COMMANDS) (await load())(cli);
}
