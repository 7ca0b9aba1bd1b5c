import { expect, test } from "vitest";
import { sweep, workload } from "../../kernel-lib/index.js";
import { startPhaselab } from "../support/child-process.js";
import { countdown } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const run = (line: string) =>
  startPhaselab(["sweep", ...line.split(" ")], { cwd: temporaryFolder({ failing: countdown(100, 3) }) }).finished;
const GRID = "--machine ar-1 --vary core.order=in-order,out-of-order --vary l2.perfect=true --tolerance 0.1 --seed 4";

test("--json gives the library's numbers, and a program takes its arguments after --", async () => {
  const { status, stdout, stderr } = await run(`compiler ${GRID} --json -- tiny`);
  expect(status, stderr).toBe(0);
  const vary = { "core.order": ["in-order", "out-of-order"], "l2.perfect": [true] };
  const table = await sweep(workload("compiler", { scale: "tiny" }), "ar-1", vary, { tolerance: 0.1, seed: 4 });
  const printed = JSON.parse(stdout);
  expect(table.objects()).toMatchObject(printed.designs);
  expect(printed).toMatchObject({ machine: "ar-1", programs: [{ program: "compiler", units: expect.any(Number) }] });
  expect(printed.designs[0].changes).toEqual({ core: { order: "in-order" }, l2: { perfect: true } });
  expect(printed.designs[0].speedup).toBe(printed.base.cpi / printed.designs[0].cpi);
});

test("people get the best design first, with its ties", async () => {
  const { stdout } = await run("compiler lz --scale tiny --vary core.issueWidth=1,4 --vary latencies.fpSqrt=9,10,11");
  const lines = stdout.split("\n");
  expect(lines[0]).toMatch(
    /^rank +core.issueWidth +latencies.fpSqrt +CPI +CPI ± +speedup +speedup ± +cannot be told from/,
  );
  expect(lines[2]).toMatch(/^ +1 +4 +9 .* 2–3$/);
  expect(lines[6]).toMatch(/^ +5 +1 +10 .* 4, 6$/);
  expect(stdout).toContain("geometric means");
});

test("a scale goes to the workloads beside a program of the user's, and a rate that differs is shown", async () => {
  const { status, stdout, stderr } = await run("lz failing --scale tiny --vary l1d.bytes=4KB,64kb");
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^rank +l1d.bytes .* l1dMpki .*\n.*\n +1 +65,536 /);
  expect(stdout).not.toContain("branchMpki");
});

test("it says when a program failed, and when it did not sample", async () => {
  const { stdout, stderr } = await run("failing --vary core.rob=8");
  expect(stderr).toContain("failing exited with code 3");
  expect(stdout).toContain("so it was simulated in full");
});

test.each([
  ["lz --vary core.rob", "--vary core.rob: expected name=value"],
  ["lz --vary core.rob=", "core.rob needs a list of values"],
  ["lz --vary core.rob=8,,9", 'core.rob must be a whole number from 1 to 4096, not ""'],
  ["lz --vary core.rob=8 --vary core.rob=9", "--vary core.rob: is given twice"],
  ["lz --vary l2.size=8", 'no field "l2.size"; try l2.bytes'],
  ["lz --vary core.rob=8 --tolerance 3", "tolerance must be above 0 and below 1, not 3"],
  ["lz lz --scale tiny --vary core.rob=8", "lz is named twice"],
  ["failing ./failing --scale tiny --vary core.rob=8", "--scale is for the bundled workloads"],
  ["lz nothing --vary core.rob=8", "nothing: no such file or workload"],
  ["lz fft --vary core.rob=8 -- tiny", "arguments after -- are for a single program"],
])("`sweep %s` says: %s", async (line, message) => {
  const { status, stdout, stderr } = await run(line);
  expect([status, stdout, stderr.trim().split("\n")]).toEqual([1, "", [expect.stringContaining(message)]]);
});
