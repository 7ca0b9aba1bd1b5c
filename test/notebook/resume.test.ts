import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { codeCells, startCommand, startRun, temporaryFolders } from "./support.js";

// The run that is to be killed waits for it after the first of its simulations, so it can't finish too soon.
const folder = temporaryFolders()({
  "a.ts": codeCells(`import { recordAll, showTable, workload } from "phaselab";
const programs = ["fft", "lz", "game"].map((name) => workload(name, { scale: "tiny" }));
const onProgress = ({ label, done }: { label: string; done: number }) => {
  while (process.env.HANG && label.startsWith("Simulating") && done > 0);
};
const runs = await recordAll(programs, ["ar-1", "ar-2"], { workers: 1, onProgress });
showTable(runs.map(({ truth }) => truth));`),
});

test("a run that is killed half way resumes, with the results of one that was not", async () => {
  const store = join(folder, "store");
  const recordings = () => (existsSync(store) ? readdirSync(store) : []).filter((name) => /^rec.*entry$/.test(name));
  const killed = startRun(folder, ["a.ts"], { PHASELAB_CACHE: store, HANG: "1" });
  onTestFinished(() => void killed.child.kill("SIGKILL"));
  await vi.waitFor(() => expect(recordings()).not.toEqual([]), 100_000);
  killed.child.kill("SIGKILL");
  await killed.finished;
  const finished = recordings();
  const inodes = () => finished.map((name) => statSync(join(store, name)).ino);
  const before = inodes();
  expect(finished.length).toBeLessThan(6);

  expect((await startRun(folder, ["a.ts"], { PHASELAB_CACHE: store }).finished).status).toBe(0);
  expect(recordings()).toHaveLength(6);
  expect(inodes()).toEqual(before);
  expect(readFileSync(join(folder, "reports/a.html"), "utf8")).toContain("robCycles");
  const verified = await startCommand(folder, ["verify", "--cold", "reports/a.ipynb"]).finished;
  expect(verified).toMatchObject({ status: 0, stdout: expect.stringContaining("reproduced") });
});
