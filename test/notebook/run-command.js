// `phaselab run` alone, so that these tests don't depend on the other commands.
import { Command } from "commander";
import { addRunCommand } from "../../dist/cli/run.js";

const program = new Command();
addRunCommand(program);
await program.parseAsync();
