import { expect, test } from "vitest";
import type { PoolOptions } from "../../../kernel-lib/index.js";
import { survey } from "../../../kernel-lib/experiments/survey.js";
import { countdown, programOf, useEmptyStore } from "../../support/programs.js";
import { eventually, usePrivateCluster } from "./cluster.js";

const cluster = usePrivateCluster();

/** Submits a program that exits with 7, and holds its task at the gate. */
async function startHeld(options: PoolOptions = {}) {
  useEmptyStore();
  cluster.closeGate();
  const notes: (string | undefined)[] = [];
  const onProgress = ({ note }) => notes.push(note);
  const ending = survey([programOf(countdown(10, 7))], { executor: "slurm", onProgress, ...options }).then(
    ([{ exitCode }]) => exitCode,
    (error) => error.message,
  );
  return { ending, notes, id: await cluster.nextRunning() };
}

const setNode = (state: string) =>
  cluster.command("scontrol", "update", "NodeName=node", `State=${state}`, "Reason=test");

function failNode() {
  setNode("DOWN");
  try {
    setNode("RESUME");
  } catch (error) {
    // A node that has already registered again is back in service, and cannot be resumed.
    if (/State=\S*DOWN/.test(cluster.command("scontrol", "show", "node", "node"))) throw error;
  }
}

test.each([
  ["NODE_FAIL", failNode],
  ["PREEMPTED", () => cluster.command("sbatch", "-p", "urgent", "-c", "4", "-o", "/dev/null", "--wrap", "true")],
])("a task that ends as %s is submitted again", async (state, lose) => {
  const { ending, id } = await startHeld();
  lose();
  await eventually(() => expect(cluster.tasks()).toContainEqual(expect.objectContaining({ id, state })));
  cluster.openGate();
  expect(await ending).toBe(7);
});

test("so is one that is killed, but only so often", async () => {
  const { ending, id } = await startHeld({ retries: 1 });
  cluster.command("scancel", id);
  const second = await cluster.nextRunning(id);
  cluster.command("scancel", second);
  expect(await ending).toBe(
    `outcome of program: Slurm task ${second} (try 2 of 2; see --retries) ended as CANCELLED on node`,
  );
  expect(cluster.tasks()).toHaveLength(2);
});

test("a restart of the controller loses nothing and repeats nothing", async () => {
  const { ending, notes, id } = await startHeld();
  await cluster.stopController();
  await eventually(() => expect(notes.at(-1)).toMatch(/^waiting for Slurm: .*Unable to contact slurm controller/));
  await cluster.startController();
  await eventually(() => expect(notes.at(-1)).toBe("Slurm: 1 running, 0 waiting"));
  cluster.openGate();
  expect(await ending).toBe(7);
  expect(cluster.tasks()).toMatchObject([{ id }]);
});
