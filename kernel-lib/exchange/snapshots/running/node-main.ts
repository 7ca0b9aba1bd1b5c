// Runs one Slurm task of samples on a compute node: node node-main.js FOLDER TASK
import { runSlurmTask } from "../../../executors/slurm/on-node.js";
import { SAMPLE_RUNS } from "./on-slurm.js";

await runSlurmTask(SAMPLE_RUNS);
