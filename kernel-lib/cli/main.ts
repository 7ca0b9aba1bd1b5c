#!/usr/bin/env node
import { Command } from "commander";
import { readFileSync } from "node:fs";
import { progressBar } from "../display/index.js";
import { setDefaultProgress } from "../lab/pool/progress.js";
import { addExecCommand } from "./exec.js";
import { addRunCommand } from "./run.js";
import { addSampleCommand } from "./sample.js";
import { addSimulateCommand } from "./simulate.js";

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const cli = new Command("phaselab").description(description).version(version);
for (const add of [addRunCommand, addExecCommand, addSimulateCommand, addSampleCommand]) add(cli);
setDefaultProgress(progressBar);

try {
  await cli.parseAsync();
} catch (error) {
  if (!(error instanceof Error) || error.name !== "InputError") throw error;
  console.error(`phaselab: ${error.message}`);
  process.exitCode = (error as { exitCode?: number }).exitCode ?? 1;
}
