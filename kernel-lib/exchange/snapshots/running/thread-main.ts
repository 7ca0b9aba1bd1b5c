// The worker in which a compute node waits for another simulator.
import { serveJobs } from "../../../executors/pool/worker.js";
import { SAMPLE_RUNS } from "./on-slurm.js";

serveJobs(SAMPLE_RUNS);
