import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { cpiStacks } from "../../kernel-lib/experiments/cpi-stacks.js";
import { record } from "../../kernel-lib/experiments/record.js";
import { sample } from "../../kernel-lib/experiments/sample.js";
import { workload } from "../../kernel-lib/programs/workloads.js";
import { smarts } from "../../kernel-lib/samplers/smarts.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { countdown, ENDLESS } from "../support/programs.js";
import { DATA, executable, exit, systemCall } from "../support/assembler.js";
import { type ChildOptions, startPhaselab } from "../support/child-process.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const READ = 63;
const FILES = {
  endless: ENDLESS,
  failing: countdown(100, 3),
  // Exits with the number of bytes that it read.
  reading: executable(systemCall(READ, 0, DATA, 100), exit()),
  "notes.txt": "not a program",
  "small-rob.json": JSON.stringify({ extends: "ar-1", core: { rob: 8 } }),
  "no-rob.json": JSON.stringify({ extends: "ar-1", core: { rob: 0 } }),
};

const start = (line: string, options?: ChildOptions) =>
  startPhaselab(line.split(" "), { cwd: temporaryFolder(FILES), ...options });

/** Parsing the whole of standard output shows that it is one object and nothing else. */
async function json(line: string, options?: ChildOptions) {
  const { status, stdout, stderr } = await start(`${line} --json`, options).finished;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const lz = workload("lz", { scale: "tiny" });

describe("simulate", () => {
  test("prints the library's numbers, for a machine in a file", async () => {
    const printed = await json("simulate lz --scale tiny --machine small-rob.json");
    const { truth } = await record(lz, machine("ar-1", { core: { rob: 8 } }));
    const [{ cpiStack, counts }] = await cpiStacks([lz], [machine("ar-1", { core: { rob: 8 } })]);
    const perThousand = (count: number) => (1000 * count) / truth.instructions;
    const mpki = {
      ...Object.fromEntries(
        ["l1i", "l1d", "l2", "itlb", "dtlb"].map((level) => [`${level}Mpki`, perThousand(truth[`${level}Misses`])]),
      ),
      branchMpki: perThousand(truth.mispredictions),
    };
    const plain = { program: "lz", machine: "small-rob", exitCode: 0, ...truth, ...mpki };
    expect(printed).toEqual({ ...plain, ...counts, cpiStack });
    expect(await json("simulate lz --scale tiny --machine small-rob.json --no-stack")).toEqual(plain);
    expect(printed.cpi).toBe(printed.cycles / printed.instructions);
    expect(Object.keys(printed)).toEqual(expect.arrayContaining(["l1iMissRate", "l1dMissRate", "l2MissRate"]));
  });

  test("--by gives the library's rows, and leaves the counters their names", async () => {
    const printed = await json("simulate failing --by branch");
    const [loop, others] = printed.branchSites;
    expect(loop).toMatchObject({
      instructions: 100,
      branches: printed.branches,
      address: expect.stringMatching(/^0x/),
    });
    expect(loop.cycles + others.cycles).toBe(printed.cycles);
    const { functions, cycles } = await json("simulate failing --by function --no-stack");
    expect(functions).toMatchObject([{ name: expect.stringMatching(/^failing\+0x/), cycles }]);
    expect((await start("simulate failing --by branch").finished).stdout).toMatch(
      /^failing\+0x\w+ +\d+ +[\d.]+% +100 /m,
    );
  });

  test("prints a stored run before it simulates again for the CPI stack", async () => {
    const command = "simulate fft --scale tiny --machine small-rob.json";
    const stored = await start(`${command} --no-stack`).finished;
    const { stdout, stderr } = await start(command).finished;
    expect(stdout.startsWith(stored.stdout)).toBe(true);
    expect(stdout).toContain("Where the cycles went");
    expect(stderr).toContain("the store has this run but not its CPI stack");
    expect((await start(command).finished).stderr).not.toContain("the store has");
  });

  test("prints lines for people, and warns of a program that failed", async () => {
    const { status, stdout, stderr } = await start("simulate failing").finished;
    expect(status).toBe(0);
    expect(stdout).toMatch(/^machine +simplescalar$/m);
    expect(stdout).toMatch(/^cpi +\d\.\d{4,5}$/m);
    expect(stdout).toMatch(/^instruction fetch +\d\.\d{4} +\d+\.\d% {2}█+$/m);
    expect(stderr).toContain("phaselab: failing exited with code 3\n");
  });

  test("gives a program what is piped in, or a file", async () => {
    expect(await json("simulate reading", { input: "hello" })).toMatchObject({ exitCode: 5 });
    expect(await json("simulate reading --stdin notes.txt")).toMatchObject({ exitCode: FILES["notes.txt"].length });
  });

  test("stops on Ctrl-C", async () => {
    const { child, finished } = start("simulate endless --stdin notes.txt --json");
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(await finished).toMatchObject({ status: 130, stdout: "", stderr: expect.stringContaining("interrupted") });
  });
});

describe("sample", () => {
  const command = "sample lz --scale tiny --method smarts --seed 7 -p initialSamples=200 -p tolerance=0.3";
  const expected = async () => sample(await record(lz), smarts({ seed: 7, initialSamples: 200, tolerance: 0.3 }));

  test("prints the library's estimate and its cost", async () => {
    const { cpi, interval, cost } = await expected();
    expect(await json(command)).toMatchObject({
      cpi,
      interval,
      detailedInstructions: cost.detailed,
      functionalInstructions: cost.skipped + cost.warmed,
    });
  });

  test("--live agrees with replay, and knows no truth", async () => {
    const { cpi, cost } = await expected();
    const live = await json(`${command} --live`);
    expect(live).toMatchObject({ cpi: expect.closeTo(cpi, 2), detailedInstructions: cost.detailed });
    expect(live).not.toHaveProperty("trueCpi");
  });
});

test.each([
  ["simulate missing", "missing: no such file or workload"],
  ["simulate notes.txt", "notes.txt: "],
  ["simulate lz --by line", "Allowed choices are function, load, branch"],
  ["simulate lz --scale huge", "Allowed choices are"],
  ["simulate lz --machine no-rob.json", "no-rob.json: core.rob must be a whole number from 1 to 4096, not 0"],
  ["simulate endless --max-instructions 1e4", "still running at the limit of 10000 instructions"],
  ["sample lz --method guess", "Allowed choices are smarts"],
  ["sample lz --method smarts --seed x", "It must be a whole number"],
  ["sample lz --method smarts -p tolerance=5", "tolerance must be above 0 and below 1, not 5"],
])("%s fails with one message", async (line, message) => {
  const { status, stdout, stderr } = await start(`${line} --json`).finished;
  expect({ failed: status > 0, stdout }).toEqual({ failed: true, stdout: "" });
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(message)]);
});
