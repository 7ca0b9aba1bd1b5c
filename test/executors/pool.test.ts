import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import type { Progress } from "../../kernel-lib/base/progress.js";
import { watchProgress } from "../../kernel-lib/executors/progress.js";
import { record, recordAll } from "../../kernel-lib/experiments/record.js";
import { workload } from "../../kernel-lib/programs/workloads.js";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { executable } from "../support/assembler.js";
import { built, startNode } from "../support/child-process.js";
import { countdown, ENDLESS, programOf, useEmptyStore } from "../support/programs.js";

test("one worker and two give the same runs, ordered by program and then by machine", async () => {
  const programs = [programOf(countdown(1000), "short"), workload("fft", { scale: "tiny" })];
  const runsWith = (workers: number) => {
    useEmptyStore();
    return recordAll(programs, ["pgss", "ar-2"], { workers });
  };
  const runs = await runsWith(1);
  expect(await runsWith(2)).toEqual(runs);
  expect(runs.map(({ program, machine }) => `${program.name} ${machine.name}`)).toEqual([
    ...["short pgss", "short ar-2"],
    ...["fft pgss", "fft ar-2"],
  ]);
  expect(new Set(runs.map(({ truth }) => truth.cycles)).size).toBe(4);
});

test("progress counts each distinct run once, never goes back, and ends at the total", async () => {
  useEmptyStore();
  const reports: Progress[] = [];
  const counting = programOf(countdown(3_000_000));
  const onProgress = (report: Progress) => reports.push(report);
  const [{ truth }] = await recordAll([counting, counting], ["ar-1", "ar-2"], { onProgress });
  const simulating = reports.filter(({ label }) => label === "Simulating in detail");
  const done = simulating.map((report) => report.done);
  const total = 2 * truth.instructions;
  expect(done).toEqual(done.toSorted((a, b) => a - b));
  expect(simulating.at(-1)).toMatchObject({ done: total, total, secondsLeft: 0, finished: true });
});

test("the time left follows from the pace so far", () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const listener = vi.fn();
  let done = 0;
  const finish = watchProgress("work", 100, () => done, vi.fn(), listener);
  vi.advanceTimersByTime(1000);
  expect(listener).toHaveBeenLastCalledWith({ label: "work", done: 0, total: 100, secondsLeft: null, finished: false });
  done = 20;
  vi.advanceTimersByTime(1000);
  expect(listener).toHaveBeenLastCalledWith({ label: "work", done: 20, total: 100, secondsLeft: 8, finished: false });
  finish();
  expect(vi.getTimerCount()).toBe(0);
});

// The endless program lets these tests end only if its worker really stops.

test("an abort stops the workers and keeps what has finished", async () => {
  const { entries } = useEmptyStore();
  const controller = new AbortController();
  const reason = new Error("enough");
  const onProgress = ({ done }: Progress) => done > 0 && controller.abort(reason);
  const options = { workers: 2, signal: controller.signal, onProgress };
  await expect(recordAll([programOf(ENDLESS), programOf(countdown(10))], ["ar-1"], options)).rejects.toBe(reason);
  expect(entries()).toHaveLength(1);
  await expect(record(programOf(ENDLESS), "ar-1", options)).rejects.toBe(reason);
});

test("so does Ctrl-C, after which the process can go on working", async () => {
  const { entries } = useEmptyStore();
  const script = `
    import { program, record, recordAll } from "${built("index.js")}";
    const programs = process.argv.slice(1).map((path) => program(path));
    const onProgress = ({ done }) => done > 0 && console.log("one has finished");
    await recordAll(programs, ["ar-1"], { workers: 2, onProgress }).catch((error) => console.error(error.message));
    const labels = new Set();
    await record(programs[1], "ar-1", { onProgress: ({ label }) => labels.add(label) });
    console.error(...labels);`;
  const paths = [ENDLESS, countdown(10)].map((bytes) => programOf(bytes).path);
  const { child, finished } = startNode(["--input-type=module", "-e", script, ...paths]);
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await finished).toMatchObject({
    status: 0,
    stderr: "interrupted; finished simulations are kept\nSimulating in detail\n",
  });
  expect(entries()).toHaveLength(2);
});

test("a program's fault stops the others, and arrives as an input error", async () => {
  const programs = [programOf(ENDLESS), programOf(executable(0), "broken")];
  const error = await recordAll(programs, ["ar-1"], { workers: 2 }).catch((reason) => reason);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/^broken: at pc 0x10000: /);
});

test("so does a mistake in the progress listener, as itself", async () => {
  const mistake = new TypeError("a slip");
  const onProgress = () => {
    throw mistake;
  };
  await expect(record(programOf(ENDLESS), "ar-1", { onProgress })).rejects.toBe(mistake);
});

test.each([0, -1, 1.5, NaN])("%d workers are refused", async (workers) => {
  await expect(record(programOf(countdown(10)), "ar-1", { workers })).rejects.toThrow(
    `workers must be a whole number of at least 1, not ${workers}`,
  );
});
