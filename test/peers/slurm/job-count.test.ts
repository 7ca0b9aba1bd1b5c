import { expect, test } from "vitest";
import { survey } from "../../../kernel-lib/experiments/survey.js";
import { countdown, programOf, useEmptyStore } from "../../support/programs.js";
import { usePrivateCluster } from "./cluster.js";

usePrivateCluster({ MaxJobCount: 4, MinJobAge: 2 });

test("more tasks than the cluster holds at once go in as room appears", async () => {
  useEmptyStore();
  const exitCodes = [1, 2, 3, 4, 5];
  const programs = exitCodes.map((code) => programOf(countdown(10, code)));
  const surveyed = await survey(programs, { executor: "slurm", retries: 0 });
  expect(surveyed.map(({ exitCode }) => exitCode)).toEqual(exitCodes);
});
