import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import { textOutput } from "../../kernel-lib/display/text.js";
import { parseIpynb } from "../../kernel-lib/notebook/format/parse-ipynb.js";
import { provenanceOf } from "../../kernel-lib/notebook/provenance.js";
import { compareOutputs } from "../../kernel-lib/notebook/verify/compare.js";
import { workload } from "../../kernel-lib/programs/workloads.js";
import { machine, machineFingerprint } from "../../kernel-lib/timing/machine.js";
import { fingerprintOf } from "../support/programs.js";
import { executedIpynb, phaselab, readNotebook, temporaryFolders } from "./support.js";

const compare = (before, after) =>
  compareOutputs(parseIpynb(executedIpynb(before), "a"), parseIpynb(executedIpynb(after), "a"), "a.ipynb");
const chart = (data, options?) => chartOutput({ data, mark: "bar", encoding: { x: { field: "cpi" } } }, options);
const claim = (measured, more?) =>
  claimsOutput([{ id: "fast", claim: "c", paper: 1, measured, rule: "r", verdict: "holds", ...more }]);

test.each([
  ['(table): row 2, column "cpi": stored 1, now 2', (cpi) => tableOutput([{ cpi: 0 }, { cpi }])],
  ["(table): the hash of all rows", (cpi) => tableOutput([{ cpi: 0 }, { cpi }], { limit: 1 })],
  ["(table): the number of rows: stored 1, now 2", (count) => tableOutput(Array(count).fill({ cpi: 0 }))],
  ['(chart): row 1, column "cpi": stored 1, now 2', (cpi) => chart([{ cpi, seconds: 0 }], { wallClock: ["seconds"] })],
  ['(claims): claim "fast", measured: stored 1, now 2', claim],
  ['(text): the text: stored "1", now "2"', (cpi) => textOutput(String(cpi))],
])("a difference is found: %s", async (message, output) => {
  expect(compare([await output(1)], [await output(1)]).differences).toEqual([]);
  expect(compare([await output(1)], [await output(2)]).differences[0]).toContain(
    `a.ipynb: cell 1, output 1 ${message}`,
  );
});

test("an output that appears or goes is a difference", () => {
  expect(compare([], [textOutput("a")]).differences).toEqual(["a.ipynb: cell 1: stored nothing; now text"]);
});

test("wall-clock figures are listed and not compared", async () => {
  const outputs = async (seconds) => [
    tableOutput([{ cpi: 1, seconds }], { wallClock: ["seconds"] }),
    await chart([{ cpi: seconds }], { wallClock: true }),
    claim(seconds, { wallClock: true }),
    textOutput(String(seconds), { wallClock: true }),
  ];
  const { differences, skipped } = compare(await outputs(1), await outputs(2));
  expect(differences).toEqual([]);
  expect(skipped.map((place) => place.replace(/.*output /, ""))).toEqual([
    "1 (table): seconds",
    "2 (chart)",
    "3 (claims): fast",
    "4 (text)",
  ]);
});

describe("a notebook that simulates", () => {
  const folder = temporaryFolders()({
    "a.ts": `// %% tags=["parameters"]
const seed = 1;
// %%
import { record, sample, showTable, smarts, workload } from "phaselab";
const run = await record(workload("fft", { scale: "tiny" }), "ar-1");
showTable([{ instructions: run.truth.instructions, cpi: sample(run, smarts({ initialSamples: 50, seed })).cpi }]);`,
  });
  beforeAll(async () => expect((await phaselab(folder, "run", "a.ts", "-p", "seed=7")).status).toBe(0));

  test("carries its provenance into the report", () => {
    const programHash = fingerprintOf(workload("fft", { scale: "tiny" }));
    expect(provenanceOf(readNotebook(folder, "reports/a.ipynb"))).toEqual(
      expect.arrayContaining([
        { kind: "Software", name: "node", value: process.versions.node },
        { kind: "Software", name: "tslab", value: "1.0.22" },
        { kind: "Parameter", name: "seed", value: "7" },
        { kind: "Program", name: "fft tiny", value: programHash },
        { kind: "Machine", name: "ar-1", value: machineFingerprint(machine("ar-1")) },
        { kind: "Seed", name: "smarts", value: "7" },
      ]),
    );
    expect(readFileSync(join(folder, "reports/a.html"), "utf8")).toContain(programHash.slice(0, 16));
  });

  test("is reproduced from a cold store with its overrides, and not once a value is changed", async () => {
    const text = readFileSync(join(folder, "reports/a.ipynb"), "utf8");
    const edited = text.replace(/"rows":\[\[\d+/, '"rows":[[42');
    writeFileSync(join(folder, "edited.ipynb"), edited);
    const { status, stdout, stderr } = await phaselab(folder, "verify", "edited.ipynb", "reports/a.ipynb", "--cold");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^reports\/a.ipynb: reproduced[^\n]*\n$/);
    expect(stderr).toMatch(
      /edited.ipynb: cell 2, output 1 \(table\): row 1, column "instructions": stored 42, now \d+/,
    );
    expect(readFileSync(join(folder, "edited.ipynb"), "utf8")).toBe(edited);
  });
});
