// A worker of the pool.
import { serveJobs } from "../../executors/pool/worker.js";
import { TASK_TABLE } from "./table.js";

serveJobs(TASK_TABLE);
