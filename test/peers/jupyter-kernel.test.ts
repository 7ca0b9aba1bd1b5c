// The kernel that `phaselab lab` registers, under Debian's jupyter_client and nbconvert, with nothing on PATH.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { mime } from "../../kernel-lib/display/output.js";
import { isRunnable } from "../../kernel-lib/notebook/format/notebook.js";
import { launcher } from "../../kernel-lib/notebook/kernel/process.js";
import { provenanceOf } from "../../kernel-lib/notebook/provenance.js";
import { readSource } from "../../kernel-lib/notebook/source.js";
import { compareOutputs } from "../../kernel-lib/notebook/verify/compare.js";
import { readNotebook, temporaryFolders } from "../notebook/support.js";
import { jupyterClient, jupyterIn } from "./jupyter-support.js";

const newFolder = temporaryFolders();
const tour = readSource("tour");

async function drive(folder: string, steps: object[], ...how: string[]) {
  const perform = await jupyterClient(folder, ...how);
  const results = [];
  for (const step of steps) results.push(await perform(step));
  return results;
}

test("nbconvert executes the tour, with the stored results and their provenance", async () => {
  const folder = newFolder();
  copyFileSync(tour.pairedFile, join(folder, "tour.ipynb"));
  const env = { ...process.env, ...(await jupyterIn(folder)), PATH: "" };
  const args = ["--execute", "--to=notebook", "--output=again", "tour.ipynb"];
  await promisify(execFile)("/usr/bin/jupyter-nbconvert", args, { cwd: folder, env });
  const [stored, again] = ["tour.ipynb", "again.ipynb"].map((file) => readNotebook(folder, file));
  expect(compareOutputs(stored, again, "tour")).toMatchObject({ differences: [], outputs: 11 });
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
  expect(mistyped).toMatchObject({ status: "error", ename: "CompileError", text: "" });
  expect(mistyped.published).toContainEqual(
    expect.objectContaining({ type: "error", evalue: expect.stringMatching(/"huge".*not assignable/) }),
  );
  expect(atOnce).toMatchObject({
    status: "error",
    ename: "Interrupted",
    evalue: expect.stringContaining("simulations are kept"),
  });
  expect(pool).toMatchObject({ status: "error", ename: "Interrupted" });
  expect(workers.text).toContain("finished simulations are kept");
  expect(readdirSync(join(folder, "store")).filter((name) => /^recording.*entry$/.test(name)).length).toBeGreaterThan(
    2,
  );
  expect(live).toMatchObject({ status: "error", ename: "Interrupted" });
  expect(after).toMatchObject({ status: "ok", text: expect.stringContaining("true") });
});

const inCell = (cellId: string, run: string) => ({ run, metadata: { cellId } });

test("behind a wrapper that forks, and over ipc, it lives and answers", async () => {
  const folder = newFolder();
  const argv = ["/usr/bin/timeout", "600", process.execPath, launcher, "{connection_file}"];
  mkdirSync(join(folder, "data/kernels/wrapped"), { recursive: true });
  const spec = { argv, display_name: "wrapped", language: "typescript" };
  writeFileSync(join(folder, "data/kernels/wrapped/kernel.json"), JSON.stringify(spec));
  const [waited] = await drive(
    folder,
    [{ run: "await new Promise((done) => setTimeout(done, 800, 1));" }],
    "ipc",
    "wrapped",
  );
  expect(waited).toMatchObject({ status: "ok", text: "1\n" });
});

test("an interrupted rerun loses nothing, even if its code goes on", async () => {
  const slow =
    "const a = 2;\nconsole.log('waiting');\nawait new Promise((done) => setTimeout(done, 1500));\nconst b = 2;";
  const [, interrupted, after] = await drive(newFolder(), [
    inCell("first", "const a = 1;\nconst b = 1;"),
    { ...inCell("first", slow), interrupt: "waiting" },
    inCell("second", "await new Promise((done) => setTimeout(done, 1500));\nconsole.log(a, b);"),
  ]);
  expect(interrupted.traceback).toEqual([
    expect.stringMatching(/^Interrupted/),
    expect.stringContaining("line 3: await"),
  ]);
  expect(after.text).toBe("1 1\n");
});

test("Run All teaches the order of the cells, and an error ends it", async () => {
  const [start, double, add] = [inCell("a", "let n = 1;"), inCell("b", "n *= 2;"), inCell("c", "n += 10;")];
  const [, inserted, alone, failing, next] = await drive(newFolder(), [
    { together: [start, double] },
    { together: [start, add, double] },
    double,
    { together: [inCell("d", "throw 1;"), inCell("e", "n = 0;")] },
    inCell("f", "n"),
  ]);
  expect(inserted.map(({ text }) => text)).toEqual(["", "11\n", "22\n"]);
  expect(failing.map(({ status }) => status)).toEqual(["error", "aborted"]);
  expect([alone.text, next.text]).toEqual(["22\n", "22\n"]);
});

test("Tab and Shift-Tab help where the cursor is", async () => {
  const perform = await jupyterClient(newFolder());
  await perform({
    run: 'import { machine, record, showFigure, workload } from "phaselab";\n/** Twice. */\nconst twice = (x: number) => 2 * x;',
  });
  const offers = {
    'workload("blo|")': "blocksort",
    'const programName = "ff': "fft",
    '"😀"; machine("mod|", {})': "modern",
    'await record(workload("fft"), "ar-|")': "ar-1",
    "await showFigure({ tit| })": "title",
    'await showFigure({ mark: "li|" })': "line",
    "const method = simp": "simpoint",
  };
  for (const [code, name] of Object.entries(offers)) {
    const { matches, cursor_start } = await perform({ complete: code });
    expect(matches, code).toContain(name);
    expect(name.startsWith([...code.split("|")[0]].slice(cursor_start).join("")), code).toBe(true);
  }
  const descriptions = {
    "workload(|)": "workload(name: string",
    'workload("fft", ': "workload(name: string",
    'await record(workload("fft"), |)': "record(",
    "twice(1|)": "Twice.",
    "smarts({ |})": "SmartsOptions",
    "mach|ine": "machine(",
  };
  for (const [code, text] of Object.entries(descriptions)) {
    expect((await perform({ inspect: code })).data["text/plain"], code).toContain(text);
  }
});
