import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.js";
import { codeCells, readNotebook, startRun, temporaryFolders } from "./support.js";

const folderWith = temporaryFolders();
const around = (source) => codeCells('console.log("before");', source, 'console.log("after");');

describe("a failing cell", () => {
  const cases = [
    ["throw", 'console.error("careful");\nthrow new RangeError("no " + process.cwd() + "/x");', "RangeError: no ./x"],
    [
      "types",
      'import { showText } from "phaselab";\nshowText(1);',
      "CompileError: types.ts:6:10 - Argument of type 'number'",
    ],
    [
      "chart",
      '({ data: [{ a: 1 }], mark: "bar", encoding: { x: { field: "b" } } });',
      "InputError: showChart: encoding.x",
    ],
    ["stray", 'Promise.reject(new Error("lost"));\nawait new Promise((done) => setTimeout(done));', "Error: lost"],
    ["crash", "process.exit(3);", "KernelDied: the kernel ended (exit code 3)"],
  ];
  const folder = folderWith(Object.fromEntries(cases.map(([name, source]) => [`${name}.ts`, around(source)])));
  let result;
  beforeAll(async () => {
    result = await startRun(folder, [...cases.map(([name]) => `${name}.ts`), "--update"]).finished;
  });

  test.each(cases)("%s: fails the run, names the cell and keeps the outputs so far", (name, _, cause) => {
    expect(result.status).toBe(1);
    expect(result.stderr).toContain(`${name}.ts:5: cell 2 failed: ${cause}`);
    const [before, failed, after] = readNotebook(folder, `reports/${name}.ipynb`).cells;
    expect(before.outputs).toMatchObject([{ text: "before\n" }]);
    expect(failed.outputs.at(-1).output_type).toBe("error");
    expect(after).toMatchObject({ outputs: [], execution_count: null });
    expect(readFileSync(join(folder, `reports/${name}.html`), "utf8")).toContain("This run is incomplete");
    expect(existsSync(join(folder, `${name}.ipynb`))).toBe(false);
  });

  test("an earlier warning is not taken for the cause, and no path is saved", () => {
    expect(readNotebook(folder, "reports/throw.ipynb").cells[1].outputs).toEqual([
      { output_type: "stream", name: "stderr", text: "careful\n" },
      {
        output_type: "error",
        ename: "RangeError",
        evalue: "no ./x",
        traceback: ["RangeError: no ./x", expect.stringMatching(/^ {2}at In\[2\], line 2: throw new RangeError/)],
      },
    ]);
  });
});

describe("a cell that never yields", () => {
  const spin = around(`import { progressBar } from "phaselab";
progressBar()({ label: "pid " + process.pid, done: 0, total: 1, secondsLeft: null, finished: false });
for (;;);`);
  const patience = { timeout: 60_000 };

  async function startSpinning() {
    const folder = folderWith({ "a.ts": spin, "b.ts": "" });
    const run = startRun(folder, ["a.ts", "b.ts"], { TMPDIR: folder });
    await vi.waitFor(() => expect(run.printed.stderr).toMatch(/pid \d+:/), patience);
    return { ...run, folder, kernel: Number(/pid (\d+)/.exec(run.printed.stderr)![1]) };
  }

  function isRunning(pid) {
    try {
      process.kill(pid, 0);
      // In a container, nothing may collect an orphan that has ended.
      return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  }

  test("is stopped by Ctrl-C, which keeps the outputs and skips the other notebooks", async () => {
    const { child, finished, folder, kernel } = await startSpinning();
    child.kill("SIGINT");
    expect(await finished).toMatchObject({
      status: 130,
      stderr: expect.stringContaining("cell 2 failed: Interrupted"),
    });
    expect(readNotebook(folder, "reports/a.ipynb").cells[0].outputs).toMatchObject([{ text: "before\n" }]);
    expect(existsSync(join(folder, "reports/b.ipynb"))).toBe(false);
    expect(isRunning(kernel)).toBe(false);
  });

  test("dies with its parent", async () => {
    const { child, kernel } = await startSpinning();
    expect(isRunning(kernel)).toBe(true);
    child.kill("SIGKILL");
    await vi.waitFor(() => expect(isRunning(kernel)).toBe(false), patience);
  });
});

test("a package that is upgraded while the kernel runs does not stop later cells", async () => {
  const upgrade = `
    import { answer } from "late";
    import { writeFileSync } from "fs";
    writeFileSync("node_modules/late/package.json", '{ "version": "2.0.0" }');
    await new Promise((done) => setTimeout(done, 1500));`;
  const folder = temporaryFolder({
    "late.ts": codeCells(upgrade, "console.log(answer);"),
    "node_modules/late/package.json": '{ "version": "1.0.0" }',
    "node_modules/late/index.js": "exports.answer = 42;",
    "node_modules/late/index.d.ts": "export const answer: number;",
  });
  expect(await startRun(folder, ["late.ts"]).finished).toMatchObject({ status: 0 });
  expect(readNotebook(folder, "reports/late.ipynb").cells[1].outputs).toMatchObject([{ text: "42\n" }]);
});
