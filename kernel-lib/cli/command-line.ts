import { Command } from "commander";
import { readFileSync } from "node:fs";
import { InputError } from "../base/input-error.js";
import { nameTheCap } from "../base/instruction-count.js";
import { setDefaultProgress } from "../base/progress.js";
import { progressBar } from "../display/progress.js";
import { endIfReaderIsGone } from "./standard-streams.js";

/** Adds one command or several. */
export type Adder = (cli: Command) => void;

/** Does what this process's arguments say, with these commands to choose from. */
export async function runCommandLine(adders: readonly Adder[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const cli = new Command("phaselab").description(description).version(version);

  process.stdout.on("error", endIfReaderIsGone);
  setDefaultProgress(progressBar);
  nameTheCap("--max-instructions");
  for (const add of adders) add(cli);

  try {
    await cli.parseAsync();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`phaselab: ${error.message}`);
    process.exitCode = (error as { exitCode?: number }).exitCode ?? 1;
  }
}
