// Parts in a user's files, from the command line.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadParts } from "../../kernel-lib/entry-points/parts.js";
import { CHECKED_TIMING_CODE } from "../../kernel-lib/experiments/revisions.js";
import { TIMING_CODE } from "../../kernel-lib/experiments/timing-code.js";
import { machine, record, workload } from "../../kernel-lib/index.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { startNode, startPhaselab } from "../support/child-process.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const FILES = {
  "mine.ts": `import { predictor } from "phaselab/parts";
import { slotOf } from "./lib/slots.js";

interface Options {
  bits: number;
}

predictor(
  "mine",
  { bits: 12 },
  ({ bits }: Options) => {
    // A comment, and then a blank line.

    const counts = new Uint8Array(1 << bits).fill(2);
    const counters = { [\`two
lines\`]: 0 };
    return {
      predict: (pc: number) => counts[slotOf(pc, bits)] >= 2,
      update(pc: number, taken: boolean) {
        if (bits === 1) throw new RangeError("too few");
        counters["two\\nlines"]++;
        counts[slotOf(pc, bits)] = Math.max(0, Math.min(3, counts[slotOf(pc, bits)] + (taken ? 1 : -1)));
      },
      counters,
      storageBits: 2 * counts.length,
    };
  },
);`,
  "lib/slots.ts": `import { SHIFT } from "./shift";
type Bits = number;

export function slotOf(pc: number, bits: Bits): number {
  if (bits === 2) throw new Error("still too few");
  return (pc >>> SHIFT) % 2 ** bits;
}`,
  "lib/shift.ts": "export const SHIFT = 1;",
  "machine.json": '{ "extends": "ar-1", "predictor": { "kind": { "name": "mine", "options": { "bits": 6 } } } }',
};
const SOURCE = ["sdot", "--scale", "tiny"];
const program = workload("sdot", { scale: "tiny" });

async function phaselab(cwd: string, command: string, ...args: string[]) {
  return startPhaselab([command, ...SOURCE, ...args], { cwd, input: "" }).finished;
}

function edit(path: string, from: string, to: string) {
  const text = readFileSync(path, "utf8");
  expect(text).toContain(from);
  writeFileSync(path, text.replace(from, to));
}

test("a machine file names a part, and an edit to anything that it imports gives a new result", async () => {
  const cwd = temporaryFolder(FILES);
  const { stdout } = await phaselab(cwd, "simulate", "--machine", "machine.json", "--parts", "mine.ts", "--json");
  const { truth } = await record(program, machine("ar-1", { predictor: { kind: "bimodal", entries: 64 } }));
  expect(JSON.parse(stdout)).toMatchObject({
    ...truth,
    parts: [{ field: "predictor.kind", name: "mine", storageBits: 128 }],
  });

  const recordAsItIs = () => record(program, machine(join(cwd, "machine.json"), {}, loadParts(join(cwd, "mine.ts"))));
  expect((await recordAsItIs()).truth).toEqual(truth);
  edit(join(cwd, "lib/shift.ts"), "1", "31");
  expect((await recordAsItIs()).truth.mispredictions).not.toBe(truth.mispredictions);
});

test("sweep and misses vary a part and its options by name, and print no code", async () => {
  const cwd = temporaryFolder(FILES);
  const flags = ["--parts", "mine.ts", "--vary", "predictor.kind=gshare,mine", "--vary", "predictor.kind.bits=4,12"];
  const { designs } = JSON.parse((await phaselab(cwd, "sweep", ...flags, "--json")).stdout);
  const kinds = designs.map(({ changes }) => changes.predictor.kind);
  expect(kinds).toEqual(["gshare", { name: "mine", options: { bits: 4 } }, "mine"]);
  const { counts } = JSON.parse((await phaselab(cwd, "misses", ...flags, "--json")).stdout);
  const shared = ({ design, branchMpki, parts }) => ({ design, branchMpki, parts });
  expect(counts.map(shared)).toEqual(designs.map(shared));
});

test.each([
  [1, "mine.ts, line 20: the predictor mine(bits=1) threw RangeError: too few"],
  [2, "lib/slots.ts, line 5: the predictor mine(bits=2) threw Error: still too few"],
])("a throw on a worker is one message, with the user's own line: %i", async (bits, message) => {
  const vary = ["--vary", "predictor.kind=mine", "--vary", `predictor.kind.bits=${bits}`];
  const printed = await phaselab(temporaryFolder(FILES), "misses", "--parts", "mine.ts", ...vary);
  expect(printed).toEqual({ status: 1, stdout: "", stderr: `phaselab: ${message}\n` });
});

test.each([
  ["mine.ts", ">= 2", ">= limit", "mine.ts, line 18: the predictor mine uses limit, which is outside it"],
  ["mine.ts", ">= 2", ">= )", "mine.ts, line 18: Expression expected"],
  [
    "mine.ts",
    "interface Options {",
    "nothing(); interface Options {",
    "mine.ts, line 4: ReferenceError: nothing is not",
  ],
  [
    "mine.ts",
    '"mine"',
    '"other"',
    'predictor.kind must be one of bimodal, gshare, combined, perfect, tage, other, not "mine"',
  ],
  ["lib/shift.ts", "1", "Date.now()", "shift.ts, line 1: a part imports this file, which uses Date"],
  [
    "lib/shift.ts",
    "export const SHIFT = 1",
    'export { pid as SHIFT } from "node:process"',
    "imports the package node:process",
  ],
  ["lib/slots.ts", "./shift", "./gone", "slots.ts: imports ./gone, but there is no such file"],
  ["machine.json", '"name"', '"code": "() => 1", "name"', "predictor.kind holds code"],
  ["machine.json", '"options"', '"option"', 'predictor.kind has no field "option"'],
])("a mistake in %s is named: %s to %s", (file, from, to, message) => {
  const cwd = temporaryFolder(FILES);
  edit(join(cwd, file), from, to);
  expect(() => machine(join(cwd, "machine.json"), {}, loadParts(join(cwd, "mine.ts")))).toThrow(message);
});

test("the timing code is that which was checked", () => {
  const advice =
    "Results of edited timing code are stored apart. If test/experiments/revisions.test.ts passes, or SIMULATOR_VERSION " +
    "was raised, give CHECKED_TIMING_CODE in experiments/revisions.ts the new hash";
  expect(CHECKED_TIMING_CODE, advice).toBe(TIMING_CODE);
});

test("an edit to a built-in part is never given the stored result, though no revision was raised", async () => {
  const copy = temporaryFolder();
  for (const name of ["dist", "package.json"]) cpSync(join(packageRoot, name), join(copy, name), { recursive: true });
  for (const name of ["data", "node_modules"]) symlinkSync(join(packageRoot, name), join(copy, name));
  const simulate = async () => {
    const args = ["dist/cli/main.js", "simulate", ...SOURCE, "--no-stack", "--json"];
    return JSON.parse((await startNode(args, { cwd: copy, input: "" }).finished).stdout).mispredictions;
  };
  const before = await simulate();
  edit(join(copy, "dist/timing/parts/branches/direction.js"), "return old.shiftRight(1)", "return old.shiftRight(2)");
  expect(await simulate()).toBeGreaterThan(10 * before);
});

test("the file and the command of first-part.md print what the page says", async () => {
  const page = readFileSync(join(packageRoot, "docs/first-part.md"), "utf8");
  const block = (language: string) => page.split(`\`\`\`${language}\n`)[1].split("```")[0];
  const args = block("sh").replace("\\", "").trim().split(/\s+/).slice(2);
  const cwd = temporaryFolder({ "mine.ts": block("ts") });
  expect(await startPhaselab(args, { cwd, input: "" }).finished).toEqual({
    status: 0,
    stdout: block("text"),
    stderr: "",
  });
});
