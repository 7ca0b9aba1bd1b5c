import { describe, expect, test } from "vitest";
import { program, sample } from "../../kernel-lib/index.js";
import { coasts, loopTree, multiLevel, profileOf } from "../../kernel-lib/entry-points/samplers.js";
import { recordHere } from "../samplers/coasts/record-here.js";
import { buildSqlite, sqliteWorkload } from "../support/sqlite.js";
import { build, markedRun } from "./nests/build.js";

function analyse(executable: string, nest: string) {
  const { run, marks } = markedRun(executable, nest);
  const rows = loopTree(run).map((row) => ({ ...row, owner: row.name.split("+")[0] }));
  const estimate = sample(run, coasts());
  const cuts = estimate.boundaries.filter((at) => at > marks[0] - 1000 && at < marks.at(-1)! + 1000);
  return { marks, rows, chosen: rows.filter((row) => row.chosen), estimate, cuts };
}

/** The most instructions between an iteration's start and its mark: four calls, at -O0. */
const LEAD_IN = 100;

/** There is one cut for each of the program's own marks, at the multiple of 1,000 nearest to its iteration's start. */
function expectCutsAtMarks({ cuts, marks }: ReturnType<typeof analyse>) {
  expect(cuts).toHaveLength(marks.length);
  cuts.forEach((cut, index) => expect(Math.abs(cut - marks[index])).toBeLessThanOrEqual(500 + LEAD_IN));
}

describe.each(["-O0", "-O1", "-O3"])("built with %s", (flags) => {
  const executable = build("nests", flags);

  test.each([
    ["tight", [["tight", 12]]],
    ["back-edges", [["back_edges", 15]]],
    [
      "middle-exit",
      [
        ["middle_exit", 9],
        ["shuffle", 1000],
      ],
    ],
    [
      "in-a-row",
      [
        ["in_a_row", 6],
        ["in_a_row", 9],
        ["in_a_row", 5],
      ],
    ],
    ["once", [["passes", 10]]],
    ["longjmp", [["jumping", 11]]],
    ["exit-inside", [["exit_inside", 8]]],
  ])("%s is cut where the source's iterations begin", (nest, loops: [string, number][]) => {
    const found = analyse(executable, nest);
    expect(found.chosen.map(({ owner }) => owner)).toEqual(loops.map(([owner]) => owner));
    // A test at the top of a loop runs once more than its body.
    loops.forEach(([, count], index) => expect([count, count + 1]).toContain(found.chosen[index].iterations));
    expectCutsAtMarks(found);
  });

  test("calls inside a loop give the nest of the source", () => {
    const found = analyse(executable, "nested");
    const { rows } = found;
    expect(rows.map(({ owner, depth, executions, chosen }) => [owner, depth, executions, chosen])).toEqual([
      ["nested", 0, 1, true],
      ["nested", 1, 12, false],
      ["multiply", 2, 60, false],
      ["shuffle", 1, 12, false],
    ]);
    expect(rows[2].iterations).toBe(60 * (flags === "-O0" ? 2001 : 2000));
    expect(rows[0].coverage).toBeGreaterThan(0.99);
    expect(rows[1].coverage + rows[3].coverage).toBeCloseTo(rows[0].coverage, 3);
    expect(Math.abs(found.estimate.error)).toBeLessThan(0.03);
    expectCutsAtMarks(found);
  });

  test("an outermost loop that runs twice gives way to the one inside", () => {
    const found = analyse(executable, "twice");
    expect(found.rows.slice(0, 2)).toMatchObject([
      { owner: "passes", depth: 0, chosen: false },
      { owner: "passes", depth: 1, chosen: true, executions: 2 },
    ]);
    expectCutsAtMarks(found);
  });

  test("a cycle of tail calls is a loop, and recursion where they stay calls", () => {
    const found = analyse(executable, "tail-calls");
    expect(found.chosen).toMatchObject([
      { owner: "ping", kind: flags === "-O3" ? "loop" : "recursion", iterations: 14 },
    ]);
    expectCutsAtMarks(found);
  });

  test("recursion is cut at its calls", () => {
    const found = analyse(executable, "recursion");
    expect(found.chosen).toMatchObject([{ name: "divide", kind: "recursion", executions: 1, iterations: 31 }]);
    expectCutsAtMarks(found);
  });
});

test("an unrolled loop is found, with its iterations in groups of eight", () => {
  const { rows, estimate } = analyse(build("nests", "-O3 -funroll-all-loops"), "nested");
  const inner = rows.filter(({ owner }) => owner === "multiply");
  const total = (column: "executions" | "iterations") => inner.reduce((sum, row) => sum + row[column], 0);
  expect(total("executions")).toBe(60);
  expect((60 * 2000) / total("iterations")).toBeCloseTo(8, 1);
  expect(Math.abs(estimate.error)).toBeLessThan(0.03);
});

test("a stripped executable gives the same loops, with addresses for names", () => {
  const [named, stripped] = ["-O2", "-O2 -s"].map((flags) => markedRun(build("nests", flags), "longjmp").run);
  expect(profileOf(stripped, "loops")).toEqual(profileOf(named, "loops"));
  expect(loopTree(named)[0].name).toMatch(/^jumping\+0x/);
  expect(loopTree(stripped)[0].name).toMatch(/^0x[0-9a-f]+$/);
});

test("SQLite is cut at its statements, and the bytecode interpreter's loop lies inside", () => {
  const sql = sqliteWorkload(1000);
  const run = recordHere(program(buildSqlite(), { stdin: sql }));
  const rows = loopTree(run);
  const chosen = rows.filter((row) => row.chosen);
  expect(chosen).toHaveLength(1);
  expect(chosen[0].coverage).toBeGreaterThan(0.95);
  expect(Math.abs(chosen[0].iterations - sql.match(/;/g)!.length)).toBeLessThanOrEqual(1);
  expect(rows.some(({ name, depth }) => name.startsWith("sqlite3VdbeExec") && depth > 0)).toBe(true);

  const [coarse, fine] = [sample(run, coasts()), sample(run, multiLevel({ threshold: 1_000_000, fineMaxK: 5 }))];
  expect(fine.cost.detailed).toBeLessThan(coarse.cost.detailed);
  expect(Math.abs(fine.cpi / coarse.cpi - 1)).toBeLessThan(0.05);
});
