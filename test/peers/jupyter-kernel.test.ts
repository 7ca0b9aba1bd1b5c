// The kernel that `phaselab lab` registers, under Debian's jupyter_client and nbconvert, with nothing on PATH.
import { execFile } from "node:child_process";
import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { mime } from "../../kernel-lib/display/output.js";
import { isRunnable } from "../../kernel-lib/notebook/format/notebook.js";
import { provenanceOf } from "../../kernel-lib/notebook/provenance.js";
import { readSource } from "../../kernel-lib/notebook/source.js";
import { compareOutputs } from "../../kernel-lib/notebook/verify/compare.js";
import { readNotebook, temporaryFolders } from "../notebook/support.js";
import { jupyterIn } from "./jupyter-support.js";

const newFolder = temporaryFolders();
const tour = readSource("tour");

async function start(folder: string, command: string, args: string[], input: string = ""): Promise<string> {
  const env = { ...process.env, ...(await jupyterIn(folder)), PATH: "" };
  const running = promisify(execFile)(command, args, { cwd: folder, env, maxBuffer: 1e8 });
  running.child.stdin!.end(input);
  return (await running).stdout;
}

async function drive(folder: string, steps: object[]) {
  const script = fileURLToPath(new URL("jupyter-kernel.py", import.meta.url));
  return JSON.parse(await start(folder, "/usr/bin/python3", [script], JSON.stringify(steps)));
}

test("nbconvert executes the tour, with the stored results and their provenance", async () => {
  const folder = newFolder();
  copyFileSync(tour.pairedFile, join(folder, "tour.ipynb"));
  await start(folder, "/usr/bin/jupyter-nbconvert", ["--execute", "--to=notebook", "--output=again", "tour.ipynb"]);
  const [stored, again] = ["tour.ipynb", "again.ipynb"].map((file) => readNotebook(folder, file));
  expect(compareOutputs(stored, again, "tour")).toMatchObject({ differences: [], outputs: 9 });
  expect(provenanceOf(again).map(({ kind }) => kind)).toEqual(expect.arrayContaining(["Program", "Machine", "Seed"]));
});

test("any cell of the tour can be run again, in any order, and shows the same", async () => {
  const cells = tour.notebook.cells.filter(isRunnable).map(({ source }) => ({ run: source }));
  const results = await drive(newFolder(), [...cells, ...cells.toReversed()]);
  const shown = results.map(({ status, text, published }) => ({
    status,
    text,
    data: published.flatMap(({ data }) => (data && !data[mime.progress] && !data[mime.provenance] ? [data] : [])),
  }));
  expect(shown.filter(({ status, text }) => status !== "ok" || text !== "")).toEqual([]);
  expect(shown.slice(cells.length).reverse()).toEqual(shown.slice(0, cells.length));
});

test("completion, type errors and interrupts work on the library", async () => {
  const folder = newFolder();
  // Each interrupted cell would go on for minutes, or for ever.
  const [, members, options, mistyped, atOnce, pool, workers, live, after] = await drive(folder, [
    {
      run: `import { machine, record, recordAll, sampleLive, smarts, workload } from "phaselab";
const fft = workload("fft", { scale: "tiny" });
const run = await record(fft);
const before = (await sampleLive(fft, "ar-1", smarts({ initialSamples: 50 }))).cpi;`,
    },
    { complete: "run.truth.l2" },
    { complete: "smarts({ toler" },
    { run: 'workload("fft", { scale: "huge" });' },
    // With nothing in the store, the workers start before the cell's first await.
    { run: 'await record(workload("lz", { scale: "ref" }));', interrupt: "Running programs" },
    {
      run: `const machines = Array.from({ length: 1000 }, (_, index) => machine("ar-1", { memory: { firstLatency: 10 + index } }));
// Two workers have at most twelve under way, so any progress beyond that is of finished ones.
const work = recordAll([fft], machines, {
  workers: 2,
  onProgress: ({ done }) => done > 12 * run.truth.instructions && console.log("some are done"),
});
Object.assign(globalThis, { work });
await work;`,
      interrupt: "some are done",
    },
    { run: 'await Reflect.get(globalThis, "work").catch((error: Error) => console.log(error.message));' },
    {
      run: `await sampleLive(fft, "ar-1", (target) => {
  console.log("sampling");
  for (;;) { target.measure(Infinity); target.restart(); }
});`,
      interrupt: "sampling",
    },
    { run: 'console.log((await sampleLive(fft, "ar-1", smarts({ initialSamples: 50 }))).cpi === before);' },
  ]);
  expect(members.matches).toEqual(expect.arrayContaining(["l2Misses", "l2MissRate"]));
  expect(options.matches).toContain("tolerance");
  expect(mistyped).toMatchObject({ status: "error", text: expect.stringMatching(/"huge".*not assignable/) });
  expect(atOnce).toMatchObject({ status: "error", text: "Interrupted. Finished simulations are kept.\n" });
  expect(pool).toMatchObject({ status: "error", text: expect.stringMatching(/interrupted/i) });
  expect(workers.text).toContain("finished simulations are kept");
  expect(readdirSync(join(folder, "store")).filter((name) => /^recording.*entry$/.test(name)).length).toBeGreaterThan(
    2,
  );
  expect(live).toMatchObject({ status: "error", text: expect.stringMatching(/interrupted.*\n$/) });
  expect(after).toMatchObject({ status: "ok", text: expect.stringContaining("true") });
});
