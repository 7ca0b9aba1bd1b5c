import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";
import type { Job } from "../../../kernel-lib/executors/job.js";
import { JobFolder } from "../../../kernel-lib/executors/slurm/job-folder.js";
import { readTask, taskWriter } from "../../../kernel-lib/executors/slurm/task-file.js";
import { outcomeTask } from "../../../kernel-lib/experiments/tasks/outcome.js";
import { jobFor, TASK_TABLE } from "../../../kernel-lib/experiments/tasks/table.js";
import { takeSnapshot } from "../../../kernel-lib/programs/fingerprint.js";
import { startNode } from "../../support/child-process.js";
import { ENDLESS, programOf } from "../../support/programs.js";
import { temporaryFolder } from "../../support/temporary-folder.js";

const newFolder = () => JobFolder.create(temporaryFolder());

test("any input comes back as it went, and a large part that tasks share is written once", () => {
  const folder = newFolder();
  const large = { cycles: Uint32Array.from({ length: 20_000 }, (_, index) => index) };
  const jobs = [Infinity, undefined, 2n ** 70n].map(
    (odd, n) => ({ task: "trial", key: `key${n}`, instructions: n, input: { large, odd } }) as unknown as Job,
  );
  const write = taskWriter(folder);
  jobs.forEach((job, task) => write(task, [job]));
  expect(jobs.flatMap((_, task) => readTask(folder, task, TASK_TABLE))).toEqual(jobs);
  expect(readdirSync(folder.path).filter((name) => name.endsWith(".input"))).toHaveLength(1);
});

test("a task file of a later format is refused", () => {
  const folder = newFolder();
  taskWriter(folder)(0, []);
  folder.write(
    "0.task",
    Buffer.from(
      folder
        .read("0.task")
        .toString("latin1")
        .replace(/"format":\d+/, "$&0"),
      "latin1",
    ),
  );
  expect(() => readTask(folder, 0, TASK_TABLE)).toThrow("Phaselab has changed since the job was submitted");
});

test("the script names a Node.js that the node lacks", () => {
  const folder = newFolder();
  folder.writeScript();
  const [script, , ...rest] = folder.command(TASK_TABLE.scripts.node, [0]);
  const env = { SLURM_ARRAY_TASK_ID: "0" };
  expect(spawnSync("/bin/sh", [script, "/no such/node", ...rest], { env, encoding: "utf8" })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^\/no such\/node: not found.* nodes share\n$/),
  });
});

test("a task stops by itself once its folder has gone", async () => {
  const folder = newFolder();
  taskWriter(folder)(0, [jobFor(outcomeTask, { snapshot: takeSnapshot(programOf(ENDLESS), "") })]);
  const { finished } = startNode(folder.command(TASK_TABLE.scripts.node, [0]).slice(2));
  await vi.waitFor(() => expect(folder.readStatuses([0]).size).toBe(1), 60_000);
  await vi.waitFor(() => expect(folder.remove()).toBe(true));
  expect(await finished).toMatchObject({ status: 1, stderr: "the submitter has gone\n" });
});
