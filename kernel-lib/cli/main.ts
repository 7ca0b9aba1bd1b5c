#!/usr/bin/env node
import { Command } from "commander";
import { readFileSync } from "node:fs";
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

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const cli = new Command("phaselab").description(description).version(version);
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
for (const add of COMMANDS) add(cli);
setDefaultProgress(progressBar);

try {
  await cli.parseAsync();
} catch (error) {
  if (!(error instanceof Error) || error.name !== "InputError") throw error;
  console.error(`phaselab: ${error.message}`);
  process.exitCode = (error as { exitCode?: number }).exitCode ?? 1;
}
