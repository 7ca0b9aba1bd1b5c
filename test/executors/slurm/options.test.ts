import { expect, test, vi } from "vitest";
import { chooseExecutor } from "../../../kernel-lib/executors/executor-options.js";
import { record } from "../../../kernel-lib/experiments/record.js";
import { countdown, programOf, useEmptyStore } from "../../support/programs.js";
import { startPhaselab } from "../../support/child-process.js";
import { temporaryFolder } from "../../support/temporary-folder.js";

test.each(["30", "30:15", "2:00:00", "1-12", "1-12:30", "1-12:30:15", "UNLIMITED"])("%s is a time", (time) => {
  expect(chooseExecutor({ time }).time).toBe(time);
});

test.each([
  [{ executor: "pbs" }, 'executor must be local or slurm, not "pbs"'],
  [{ time: "2h" }, /^time must be minutes, .* not "2h"$/],
  [{ time: -1 }, /^time must be .* not -1$/],
  [{ memory: "1.5G" }, /^memory must be a whole number of megabytes, .* not "1.5G"$/],
  [{ partition: "" }, 'partition must be a name, not ""'],
  [{ account: "a\nb" }, 'account must be a name, not "a\\nb"'],
  [{ qos: null }, "qos must be a name, not null"],
  [{ maxTasks: 0 }, "maxTasks must be a whole number of at least 1, not 0"],
  [{ retries: 1.5 }, "retries must be a whole number, 0 or more, not 1.5"],
])("%j is refused", async (options, message) => {
  await expect(record(programOf(countdown(10)), "ar-1", options as object)).rejects.toThrow(message);
});

test("without Slurm's commands, only what the store has is given", async () => {
  const { entries } = useEmptyStore();
  vi.stubEnv("PATH", temporaryFolder());
  vi.stubEnv("PHASELAB_EXECUTOR", "slurm");
  const counting = programOf(countdown(10));
  await expect(record(counting)).rejects.toThrow(/^sbatch is not on PATH/);
  expect(entries()).toEqual([]);
  const local = await record(counting, "ar-1", { executor: "local" });
  expect(await record(counting, "ar-1")).toEqual(local);
});

test.each([
  ["simulate count --executor slurm", "sbatch is not on PATH"],
  ["sample count --method smarts --live --executor slurm", "sbatch is not on PATH"],
  ["trace count --out trace --executor slurm", "sbatch is not on PATH"],
  ["bbv count --out vectors --executor slurm", "sbatch is not on PATH"],
  ["run --executor slurm --mem lots", "--memory must be a whole number of megabytes"],
  ["verify --max-tasks 5", "--max-tasks is for Slurm; add --executor slurm"],
  ["lab --register-only --executor slurm", "--executor does not apply with --register-only"],
  ["simulate times.csv --executor slurm", "to which --executor does not apply"],
])("`%s` says: %s", async (command, message) => {
  const cwd = temporaryFolder({ count: countdown(10), "times.csv": "cycles,instructions\n20,10\n30,10\n" });
  const env = { PATH: cwd, PHASELAB_CACHE: cwd, JUPYTER_DATA_DIR: cwd };
  const { status, stderr } = await startPhaselab(command.split(" "), { cwd, env }).finished;
  expect([status, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(message)]]);
});

test("a bad variable is named, before any notebook starts", async () => {
  const options = { cwd: temporaryFolder(), env: { PHASELAB_SLURM_TIME: "soon" } };
  expect((await startPhaselab(["run", "tour"], options).finished).stderr).toMatch(
    /^phaselab: PHASELAB_SLURM_TIME must/,
  );
});
