import { expect, test } from "vitest";
import { combineSamples, runSamples } from "../../../kernel-lib/entry-points/formats.js";
import { SIMULATOR, smallStudy } from "../../snapshots/studies.js";
import { useEmptyStore } from "../../support/programs.js";
import { usePrivateCluster } from "./cluster.js";

const cluster = usePrivateCluster();

test("another simulator's runs are tasks, and its failure is told", async () => {
  useEmptyStore();
  const folder = smallStudy(3);
  expect(await runSamples(folder, SIMULATOR, { executor: "slurm", perTask: 2 })).toEqual({ ran: 3, kept: 0 });
  expect(cluster.tasks()).toHaveLength(2);
  expect(combineSamples(folder).cpi).toBeCloseTo(2);
  const failing = runSamples(smallStudy(1), ["sh", "-c", "echo no memory; exit 3", "{snapshot}"], {
    executor: "slurm",
  });
  await expect(failing).rejects.toThrow(/exited with code 3;.*\nno memory/);
});
