import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError, type PoolOptions, program, type Program, recordAll } from "../../../kernel-lib/index.js";
import { survey } from "../../../kernel-lib/experiments/survey.js";
import { countdown, ENDLESS, programOf, useEmptyStore } from "../../support/programs.js";
import { executable } from "../../support/assembler.js";
import { startPhaselab } from "../../support/child-process.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { eventually, usePrivateCluster } from "./cluster.js";

const cluster = usePrivateCluster({
  JobAcctGatherType: "jobacct_gather/linux",
  JobAcctGatherFrequency: 1,
  JobAcctGatherParams: "OverMemoryKill",
});

async function failureOf(programs: Program[], options: PoolOptions = {}) {
  const store = useEmptyStore();
  const error = await survey(programs, { executor: "slurm", ...options }).catch((reason) => reason);
  expect(error).toBeInstanceOf(InputError);
  expect(store.entries()).toEqual([]);
  await eventually(() => expect(cluster.live()).toEqual([]));
  return error.message;
}

test("a program's own fault arrives as it does locally, is not tried again, and stops the others", async () => {
  const broken = programOf(executable(0), "broken");
  const local = await recordAll([broken]).catch((error) => error.message);
  expect(await failureOf([programOf(ENDLESS), broken])).toBe(local);
  expect(cluster.tasks()).toHaveLength(2);
});

test.each([
  [
    { partition: "no such; $(thing)" },
    /^Slurm refused the job with --partition=no such; \$\(thing\): invalid partition/,
  ],
  [{ memory: "9T" }, /^Slurm refused the job with --mem=9T: Memory specification can not be satisfied/],
  [{ time: "2:00:00" }, /can never start in partition main .*2:00:00 is more than is allowed; lower --time/],
  [{ memory: 20 }, /^outcome of program: Slurm task \d+_0 ran out of memory \(it had 20\); raise --memory/],
])("%j fails with its cause", async (options, message) => {
  expect(await failureOf([programOf(ENDLESS)], options)).toMatch(message);
  expect(cluster.tasks().length).toBeLessThan(2);
});

// Paths under /proc/self/cwd lead elsewhere on the node, as those of a disk that is not shared do.
test.each([
  [
    "store",
    "count",
    "/proc/self/cwd/store",
    /could not write its log. The store, .* nodes share: set PHASELAB_CACHE\n$/,
  ],
  ["program", "/proc/self/cwd/count", "store", /exit code 1: \/proc\/self\/cwd\/count: no such file.* nodes share/],
])("a %s that the node cannot see is named", async (_, source, store, message) => {
  const cwd = temporaryFolder({ count: countdown(10) });
  const args = ["simulate", source, "--executor", "slurm", "--retries", "0"];
  const { status, stderr } = await startPhaselab(args, { cwd, env: { PHASELAB_CACHE: store } }).finished;
  expect({ status, stderr }).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test("an input that changes while the task waits gives no result", async () => {
  const folder = temporaryFolder({ count: countdown(10), "inputs/text": "before" });
  cluster.closeGate();
  const failure = failureOf([program(join(folder, "count"), { read: [join(folder, "inputs")] })], { retries: 0 });
  await cluster.nextRunning();
  writeFileSync(join(folder, "inputs/text"), "after");
  cluster.openGate();
  expect(await failure).toContain("count: it or its files are not as they were at submission");
});

test("a time limit is reported, and not tried again", async () => {
  cluster.closeGate();
  const failure = failureOf([programOf(ENDLESS)], { time: 30 });
  // The shortest limit is a minute. Slurm looks for tasks that are past theirs twice a minute.
  cluster.command("scontrol", "update", `JobId=${await cluster.nextRunning()}`, "EndTime=now+1");
  expect(await failure).toMatch(/reached its time limit of .*; raise --time \(in a cell, the option time\)$/);
  expect(cluster.tasks()).toMatchObject([{ state: "TIMEOUT" }]);
});
