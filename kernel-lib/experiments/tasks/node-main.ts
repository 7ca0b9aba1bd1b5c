// Runs one Slurm task on a compute node: node node-main.js FOLDER TASK
import { runSlurmTask } from "../../executors/slurm/on-node.js";
import { TASK_TABLE } from "./table.js";

await runSlurmTask(TASK_TABLE);
