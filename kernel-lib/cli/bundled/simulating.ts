import { runCommandLine } from "../command-line.js";
import { addMissesCommand } from "../commands/misses.js";
import { addSampleCommand } from "../commands/sample.js";
import { addSimulateCommand } from "../commands/simulate.js";
import { addSweepCommand } from "../commands/sweep.js";

void runCommandLine([addSimulateCommand, addSampleCommand, addSweepCommand, addMissesCommand]);
