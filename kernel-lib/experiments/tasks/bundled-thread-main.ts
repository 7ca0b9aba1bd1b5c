// A worker of the pool: thread-main.ts, in the form that starts soonest.
import { runBundled } from "../../base/bundles.js";

await runBundled("worker");
