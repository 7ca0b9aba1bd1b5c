import { expect, test } from "vitest";
import { perceptron, predictor } from "../../../kernel-lib/entry-points/parts.js";
import { cyclesByCode, machine, record, workload } from "../../../kernel-lib/index.js";
import { useEmptyStore } from "../../support/programs.js";
import { usePrivateCluster } from "./cluster.js";

usePrivateCluster();

test("a typed part gives on a node what it gives here, and fails there with the user's own file", async () => {
  const recordWith = (kind, executor: "local" | "slurm") =>
    record(workload("sdot", { scale: "tiny" }), machine("ar-1", { predictor: { kind } }), { executor });
  useEmptyStore();
  const local = await recordWith(perceptron, "local");
  useEmptyStore();
  expect(await recordWith(perceptron, "slurm")).toEqual(local);

  const loadsWith = (executor: "local" | "slurm") =>
    cyclesByCode(local.program, local.machine, { by: "load", executor });
  const onNode = await loadsWith("slurm");
  useEmptyStore();
  expect(onNode).toEqual(await loadsWith("local"));

  const broken = predictor("broken", {}, () => ({ predict: () => JSON.parse(""), update() {} }));
  await expect(recordWith(broken, "slurm")).rejects.toThrow(
    /parts\.test\.ts, line \d+: the predictor broken threw Syntax/,
  );
});
