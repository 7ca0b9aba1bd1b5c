#!/usr/bin/env node
import { Command } from "commander";
import { readFileSync } from "node:fs";

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const cli = new Command("phaselab").description(description).version(version);

// Scripts call simpoint once for each benchmark, and loading the simulators would take longer than its work.
if (process.argv[2] === "simpoint") (await import("./simpoint.js")).addSimpointCommand(cli);
else (await import("./commands.js")).addCommands(cli);

try {
  await cli.parseAsync();
} catch (error) {
  if (!(error instanceof Error) || error.name !== "InputError") throw error;
  console.error(`phaselab: ${error.message}`);
  process.exitCode = (error as { exitCode?: number }).exitCode ?? 1;
}
