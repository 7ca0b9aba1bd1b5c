import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { formatPercent } from "../../kernel-lib/entry-points/charts.js";
import { finding, lengthChart, paperClaims, paperData, readPaper } from "../../kernel-lib/entry-points/papers.js";
import { passes } from "../../kernel-lib/papers/rules.js";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

function codeOf(paper: string) {
  const folder = `kernel-lib/papers/${paper.split("-")[0]}`;
  return readdirSync(new URL(`../../${folder}`, import.meta.url))
    .map((file) => read(`${folder}/${file}`))
    .join("");
}

describe.each(["ar-vs-smarts", "pgss", "coasts", "bbda", "hls"])("%s", (name) => {
  const { claims, needs, changes } = paperData<{ claims; needs; changes }>(name);
  const findings = (verdict) => Object.fromEntries(claims.map(({ id }) => [id, { measured: 1, verdict }]));
  const plenty = Object.fromEntries(Object.keys(needs).map((need) => [needs[need].quantity, [1e15]]));

  test.each(["holds", "differs"])("a claim that %s needs a larger scale just below each of its needs", (verdict) => {
    for (const [need, { quantity, least }] of Object.entries<never>(needs)) {
      const verdictsAt = (here: number, earlier: string[] = []) =>
        readPaper(name, earlier)
          .claims(findings(verdict), { ...plenty, [quantity]: [0, here, 1e15] })
          .map((claim) => claim.verdict);
      const moved = claims.filter((_, at) => verdictsAt(least)[at] !== verdictsAt(0.99 * least)[at]);
      expect(moved).toEqual(claims.filter((claim) => claim.needs.includes(need)));
      expect(moved).not.toEqual([]);
      expect(new Set(verdictsAt(0, ["scale"]))).toEqual(new Set([verdict]));
    }
  });

  test("every change has a section, marks some claim, and can be undone", () => {
    const marked = new Set(claims.flatMap(({ changed = [] }) => changed));
    expect(marked).toEqual(new Set(Object.keys(changes)));
    for (const change of Object.keys(changes)) {
      expect(changes[change].section).toBeTruthy();
      const swapsATest = claims.some(({ earlier }) => earlier?.change === change && earlier.test);
      if (!["scale", "trend"].includes(change) && !swapsATest) expect(codeOf(name)).toContain(`isUndone("${change}")`);
    }
    expect(read(`notebooks/${name}.ts`)).not.toContain("isUndone");
    const rules = readPaper(name, [], { edition: 2 })
      .claims(findings("holds"), plenty)
      .map(({ rule }) => rule.includes("Changed after"));
    expect(rules).toEqual(claims.map(({ changed }) => changed !== undefined));
  });

  test("the release's notebook, and one with every change undone, are shown the release's rules", () => {
    const released = JSON.parse(read(`test/release/4da4753/rules.json`))[name];
    const rulesOf = (some) => Object.fromEntries(some.map(({ id, rule }) => [id, rule]));
    expect(rulesOf(paperClaims(name, findings("holds")))).toEqual(released);
    expect(rulesOf(readPaper(name, ["all"]).claims(findings("holds"), plenty))).toEqual(released);
  });
});

test("an unknown change, and a missing size, are refused by name", () => {
  expect(() => readPaper("hls", ["calibrate"])).toThrow(
    "no change is called calibrate; there are scale, calibration, ",
  );
  expect(() => readPaper("hls").needs({})).toThrow("need to know the instructions in the window");
});

test("a claim's test has limits at both ends, fails a missing figure, and gives way to the earlier one", () => {
  const meets = (pgssLead, earlier: string[] = []) =>
    readPaper("pgss", earlier).meets("little-time-saved", {
      "speed of warming over detail": 8,
      "speed of PGSS over SMARTS": pgssLead,
    });
  expect([0.89, 0.9, 1.49, 1.5, NaN, [1, 1.2], [1, 2]].map((lead) => meets(lead))).toEqual([
    false,
    true,
    true,
    false,
    false,
    true,
    false,
  ]);
  expect(meets(0.5, ["two-sided"])).toBe(true);
  expect(() => readPaper("pgss").meets("knee", { elbow: 1 })).toThrow(
    'the claim knee: its test needs the figure "knee"',
  );
  expect(() => passes("mine", { error: "under 3" }, { error: 1 })).toThrow(
    'a limit is written as in ">= 0.5", not "under 3"',
  );
});

describe("today's edition", () => {
  const { claims } = paperData<{ claims }>("pgss");
  const findings = Object.fromEntries(claims.map(({ id }) => [id, { measured: "1.5× less", verdict: "differs" }]));
  const verdictsAt = (instructions: number, earlier: string[] = [], given = findings) => {
    const sizes = { instructions: [instructions], "instructions in the middle period": [1e6] };
    const judged = readPaper("pgss", earlier, { edition: 2 }).claims(given, sizes);
    return Object.fromEntries(judged.map(({ id, verdict }) => [id, verdict]));
  };

  test("gives a verdict just short of a length that was once needed, and does not test what cannot fail", () => {
    expect(verdictsAt(12.48e9)["less-than-smarts"]).toBe("differs");
    expect(verdictsAt(12.48e9, ["trend"])["less-than-smarts"]).toBe("needs a larger scale");
    expect(verdictsAt(1e9)["less-than-simpoint"]).toBe("not tested");
  });

  test("takes a missing figure for an error, and never for a difference", () => {
    const missing = { ...findings, knee: finding(formatPercent(NaN), false) };
    expect(() => verdictsAt(2e10, [], missing)).toThrow("the claim knee has no data");
    expect(verdictsAt(2e10, ["all"], missing).knee).toBe("not tested");
  });

  test("is unknown to a notebook of the second release", () => {
    expect(readPaper("pgss").isUndone("phase-bound")).toBe(true);
    expect(readPaper("pgss").changes.map(({ change }) => change)).not.toContain("phase-bound");
  });
});

test("COASTS's needs and length follow from its Table III", () => {
  const { data, least } = readPaper<{ numbers }>("coasts");
  const { points, speedup, instructions, iterations } = data.numbers;
  const allowed = (33 * points.SimPoint.detailed + points.SimPoint.functional) / (speedup.COASTS / 2);
  expect(least("iterations")).toBe(Math.round((33 * points.COASTS.points) / allowed));
  expect(iterations).toBe(Math.round(points.COASTS.points / points.COASTS.detailed));
  expect((points.SimPoint.points * points.SimPoint.length) / points.SimPoint.detailed / instructions).toBeCloseTo(1, 1);
});

test("a chart of lengths tells the paper's figure and a projection from what was simulated", async () => {
  const points = [1e6, 1e8, 1e10].map((length, at) => ({ length, method: "PGSS", value: at, repeated: at === 2 }));
  const paper = { length: 2e10, values: { PGSS: 10 } };
  const spec = lengthChart({ title: "Saving", points, paper, needs: 1e9, figure: { title: "Times", format: "~g" } });
  expect(spec).toMatchObject({
    data: [
      { length: 1e8, value: 1, source: "simulated" },
      { length: 1e10, value: 2, source: "repeated (a projection)" },
      { length: 2e10, value: 10, source: "paper" },
    ],
  });
  const svg = (await chartOutput(spec)).data["image/svg+xml"];
  for (const text of [">the paper<", ">needed<"]) expect(svg).toContain(text);
});

test.each([
  [12_475_296_834, "12.48 billion"],
  [12_499_999_999, "12.499999999 billion"],
  [11_275_000_000, "11.3 billion"],
])("%d instructions, where 12.5 billion are needed, read as %s", (length, words) => {
  const reading = readPaper("pgss");
  const findings = Object.fromEntries(
    reading.data.claims.map(({ id }) => [id, { measured: 1, verdict: "holds" as const }]),
  );
  const claims = reading.claims(findings, { instructions: [length], "instructions in the middle period": [1e6] });
  expect(claims.find(({ id }) => id === "less-than-smarts")).toMatchObject({
    rule: expect.stringContaining("Needs 12.5 billion instructions"),
    note: `Here: ${words} instructions.`,
  });
});
