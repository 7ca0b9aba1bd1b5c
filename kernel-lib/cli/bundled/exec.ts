import { runCommandLine } from "../command-line.js";
import { addExecCommand } from "../commands/exec.js";

void runCommandLine([addExecCommand]);
