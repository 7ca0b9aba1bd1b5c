import type { Command } from "commander";
import { progressBar } from "../display/index.js";
import { setDefaultProgress } from "../lab/pool/progress.js";
import { addCacheCommand } from "./cache.js";
import { addCombineCommand } from "./combine.js";
import { addConvertCommand } from "./convert.js";
import { addExecCommand } from "./exec.js";
import { addExportCommand } from "./export.js";
import { addInitCommand } from "./init.js";
import { addLabCommand } from "./lab.js";
import { addRunCommand } from "./run.js";
import { addSampleCommand } from "./sample.js";
import { addSimpointCommand } from "./simpoint.js";
import { addSimulateCommand } from "./simulate.js";
import { addTraceCommands } from "./trace.js";
import { addVerifyCommand } from "./verify.js";

const COMMANDS = [
  addRunCommand,
  addLabCommand,
  addExportCommand,
  addVerifyCommand,
  addConvertCommand,
  addInitCommand,
  addCacheCommand,
  addExecCommand,
  addSimulateCommand,
  addSampleCommand,
  addSimpointCommand,
  addCombineCommand,
  addTraceCommands,
];

export function addCommands(cli: Command): void {
  for (const add of COMMANDS) add(cli);
  setDefaultProgress(progressBar);
}
