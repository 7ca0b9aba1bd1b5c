#!/usr/bin/env node
import { Command } from "commander";
import { readFileSync } from "node:fs";
import { InputError } from "../base/input-error.js";
import { nameTheCap } from "../base/instruction-count.js";
import { setDefaultProgress } from "../base/progress.js";
import { progressBar } from "../display/progress.js";
import { addCommands } from "./commands.js";
import { endIfReaderIsGone } from "./standard-streams.js";

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const cli = new Command("phaselab").description(description).version(version);

process.stdout.on("error", endIfReaderIsGone);
setDefaultProgress(progressBar);
nameTheCap("--max-instructions");
await addCommands(cli, process.argv[2]);

try {
  await cli.parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`phaselab: ${error.message}`);
  process.exitCode = (error as { exitCode?: number }).exitCode ?? 1;
}
