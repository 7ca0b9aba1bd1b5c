import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type PoolOptions, program, type Progress, recordAll, sweep, trials } from "../../../kernel-lib/index.js";
import { workload } from "../../../kernel-lib/index.js";
import { hlsEstimates, hlsProfiles, profileAll } from "../../../kernel-lib/entry-points/samplers.js";
import { countdown, useEmptyStore } from "../../support/programs.js";
import { codeCells } from "../../notebook/support.js";
import { startPhaselab } from "../../support/child-process.js";
import { filesIn, temporaryFolder } from "../../support/temporary-folder.js";
import { eventually, usePrivateCluster } from "./cluster.js";

const cluster = usePrivateCluster({ MaxArraySize: 3 });
const fft = workload("fft", { scale: "tiny" });

const arraySizes = () => {
  const arrays = cluster.tasks().map(({ array }) => Number(array));
  return [...new Set(arrays)].sort((a, b) => a - b).map((id) => arrays.filter((array) => array === id).length);
};

test("the store gets the bytes that a local run gives, from arrays within the limit, and nothing twice", async () => {
  const reports: Progress[] = [];
  async function experiment(options: PoolOptions) {
    const runs = await recordAll([fft], ["ar-1", "ar-2", "pgss", "simplescalar"], options);
    await profileAll(runs, ["blocks"], options);
    return { runs, rows: await trials(runs.slice(0, 2), [{ method: "simpoint" }], 2, { ...options, perTask: 2 }) };
  }
  const here = useEmptyStore();
  const local = await experiment({});
  const shared = useEmptyStore();
  const options = { executor: "slurm", partition: "other", account: "lab", time: "1:30:00", memory: "2G" } as const;

  expect(await experiment({ ...options, onProgress: (report) => reports.push(report) })).toEqual(local);
  expect(filesIn(shared.folder)).toEqual(filesIn(here.folder));
  expect(readdirSync(shared.folder)).toEqual(readdirSync(here.folder));
  await eventually(() => expect(cluster.live()).toEqual([]));
  expect(arraySizes()).toEqual([1, 3, 1, 1, 1]);
  for (const task of cluster.tasks()) {
    expect(task).toMatchObject({
      state: "COMPLETED",
      partition: "other",
      account: "lab",
      time: "1:30:00",
      memory: "2G",
    });
  }

  const simulating = reports.filter(({ label }) => label === "Simulating in detail");
  const done = simulating.map((report) => report.done);
  expect(done).toEqual(done.toSorted((a, b) => a - b));
  expect(simulating.at(-1)).toMatchObject({ done: 4 * local.runs[0].truth.instructions, finished: true });

  expect(await experiment(options)).toEqual(local);
  expect(cluster.tasks()).toHaveLength(7);
});

test("statistical simulation takes the options too, and its short estimates share a task", async () => {
  async function experiment(options: PoolOptions) {
    useEmptyStore();
    const [{ profile }] = await hlsProfiles([fft], "simplescalar", { window: 0.1, ...options });
    const jobs = [1, 2, 3].map((seed) => ({ profile, model: "original" as const, options: { seed } }));
    return (await hlsEstimates(jobs, options)).map((estimate) => ({ ...estimate, seconds: 0 }));
  }
  expect(await experiment({ executor: "slurm", time: 5 })).toEqual(await experiment({}));
  expect(arraySizes()).toEqual([1, 1, 1]);
});

test.each([`a b 'c' "d" %j %% $HOME $(touch made) \`touch made\`;\n#SBATCH é`, "back\\slash %a"])(
  "the name %j stays text",
  async (name) => {
    const folder = temporaryFolder({ [`${name}/${name}`]: countdown(10, 7) });
    const store = useEmptyStore(join(folder, name, "store"));
    const account = "x $(touch made) 'y'";
    const odd = program(join(folder, name, name), { args: [name] });
    expect(await recordAll([odd], [], { executor: "slurm", account, retries: 0 })).toEqual([]);
    expect(cluster.tasks()).toMatchObject([{ account }]);
    expect(readdirSync(folder, { recursive: true })).toHaveLength(4);
    expect(store.entries()).toEqual([expect.stringContaining("outcome")]);
  },
);

test("sample prints what it does locally, with its profile gathered on the cluster, whatever the user's defaults", async () => {
  const args = ["sample", "fft", "--scale", "tiny", "--method", "simpoint", "--json"];
  useEmptyStore();
  const local = await startPhaselab(args).finished;
  useEmptyStore();
  const env = { SQUEUE_PARTITION: "urgent", SQUEUE_STATES: "PENDING", SBATCH_WAIT: "1", SBATCH_EXPORT: "NONE" };
  const flags = ["--executor", "slurm", "--mem", "900", "--retries", "0"];
  expect(await startPhaselab([...args, ...flags], { env }).finished).toMatchObject({ status: 0, stdout: local.stdout });
  expect(cluster.tasks().map(({ memory }) => memory)).toEqual(["900M", "900M", "900M"]);
});

test("the flags of run and verify reach the cells, and a cell's own options come first", async () => {
  const cwd = temporaryFolder({
    "mine.ts": codeCells(`import { program, record, showTable } from "phaselab";
const { truth } = await record(program("count"), "ar-1", { time: 7 });
showTable([{ cycles: truth.cycles }]);`),
    count: countdown(1000),
  });
  const store = useEmptyStore();
  const flags = ["--executor", "slurm", "--partition", "other", "--time", "9"];
  const ran = await startPhaselab(["run", "mine.ts", "--update", ...flags], { cwd }).finished;
  expect(ran).toMatchObject({ status: 0 });
  expect(cluster.tasks()).toMatchObject(Array(2).fill({ partition: "other", time: "7:00" }));

  // The nodes cannot see this temporary folder: the path means another one to each process.
  const env = { TMPDIR: "/proc/self/cwd" };
  const verified = await startPhaselab(["verify", "mine.ipynb", "--cold", ...flags], { cwd, env }).finished;
  expect(verified).toMatchObject({ status: 0, stdout: expect.stringContaining("reproduced") });
  expect(cluster.tasks()).toHaveLength(4);
  expect(store.entries()).toHaveLength(2);
});

test("a sweep gives the same on the cluster, where all its designs share a task", async () => {
  const experiment = (options: PoolOptions) => {
    useEmptyStore();
    return sweep(
      workload("compiler", { scale: "tiny" }),
      "ar-1",
      { "core.rob": [8, 16] },
      { tolerance: 0.1, ...options },
    );
  };
  const before = cluster.tasks().length;
  expect((await experiment({ executor: "slurm" })).objects()).toEqual((await experiment({})).objects());
  expect(cluster.tasks()).toHaveLength(before + 3);
});
