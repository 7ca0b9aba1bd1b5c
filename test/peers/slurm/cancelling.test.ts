// The tasks here never end unless they are cancelled.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { recordAll } from "../../../kernel-lib/index.js";
import { countdown, ENDLESS, programOf, useEmptyStore } from "../../support/programs.js";
import { codeCells } from "../../notebook/support.js";
import { startPhaselab } from "../../support/child-process.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { jupyterClient } from "../jupyter-support.js";
import { eventually, usePrivateCluster } from "./cluster.js";

const cluster = usePrivateCluster();
const CELL = 'import { program, record } from "phaselab";\nconst work = record(program("endless"), "ar-1", OPTIONS);';

test("an abort cancels the tasks and keeps what has finished", async () => {
  const store = useEmptyStore();
  const controller = new AbortController();
  const reason = new Error("enough");
  const onProgress = ({ done }) => done > 0 && controller.abort(reason);
  const options = { executor: "slurm", signal: controller.signal, onProgress } as const;
  await expect(recordAll([programOf(ENDLESS), programOf(countdown(10))], [], options)).rejects.toBe(reason);
  expect(cluster.tasks("PENDING,RUNNING")).toEqual([]);
  expect(store.entries()).toEqual([expect.stringContaining("outcome")]);
});

test.each([
  ["SIGINT", "simulate endless", 130],
  ["SIGTERM", "simulate endless", null],
  ["SIGKILL", "simulate endless", null],
  ["SIGINT", "run mine.ts", 130],
] as const)("%s to `%s` cancels them and removes the job's files", async (signal, command, status) => {
  const store = useEmptyStore();
  const cwd = temporaryFolder({
    endless: ENDLESS,
    "mine.ts": codeCells(`${CELL.replace("OPTIONS", "{}")} await work;`),
  });
  cluster.closeGate();
  const { child, finished } = startPhaselab([...command.split(" "), "--executor", "slurm"], { cwd });
  await cluster.nextRunning();
  child.kill(signal);
  expect(await finished).toMatchObject({ status });
  await eventually(() => expect(cluster.tasks()).toMatchObject([{ state: "CANCELLED" }]));
  await eventually(() => expect(store.entries()).toEqual([]));
});

test("so does Jupyter's interrupt, and the kernel goes on", async () => {
  const cwd = temporaryFolder({ endless: ENDLESS });
  cluster.closeGate();
  const perform = await jupyterClient(cwd);
  // The client hides PATH, on which Slurm's commands are.
  await perform({ run: `process.env.PATH = ${JSON.stringify(process.env.PATH)};` });
  const interrupted = await perform({
    run: `${CELL.replace("OPTIONS", '{ executor: "slurm" }')} Object.assign(globalThis, { work }); await work;`,
    interrupt: "Slurm: 1 running",
  });
  const after = await perform({
    run: 'await Reflect.get(globalThis, "work").catch((error: Error) => console.log(error.message));',
  });
  expect(interrupted.status).toBe("error");
  expect(after).toMatchObject({ status: "ok", text: expect.stringContaining("finished simulations are kept") });
  expect(cluster.tasks("PENDING,RUNNING")).toEqual([]);
  expect(readdirSync(join(cwd, "store"))).toEqual([]);
});

test("an abort while the controller is down cancels them once it is back", async () => {
  useEmptyStore();
  cluster.closeGate();
  const controller = new AbortController();
  const ending = recordAll([programOf(ENDLESS)], [], { executor: "slurm", signal: controller.signal }).catch(String);
  await cluster.nextRunning();
  await cluster.stopController();
  controller.abort("enough");
  expect(await ending).toBe("enough");
  await cluster.startController();
  await eventually(() => expect(cluster.tasks()).toMatchObject([{ state: "CANCELLED" }]));
});
