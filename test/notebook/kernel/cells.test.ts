import { describe, expect, test } from "vitest";
import { mime } from "../../../kernel-lib/display/output.js";
import { notebookInKernel } from "./support.js";

const notebook = notebookInKernel({
  "helpers.ts": "// A comment.\n\nexport function fail(): never {\n\n  throw new Error(`in\nhelpers`);\n}\n",
});
const { run, runAll } = notebook;

const chain = {
  parameters: "const size = 2;\nconst label = 'a';",
  square: "const square = size * size;\nshowTable([{ square }]);",
  parity: "const isEven = square % 2 === 0;",
  verdict: "showText(`even: ${isEven}`);",
  claim: "showText(`${label} ${square}`);",
  unrelated: "showText(label);",
};
const withSize = (size) => chain.parameters.replace("2", size);
const marked = () => [...notebook.page.outputs.keys()].filter((id) => notebook.page.isMarked(id));

describe("after a cell is run again", () => {
  test("what was computed from its old values is marked, and a cell that needs that recomputes it", async () => {
    await runAll(chain);
    expect([marked(), notebook.page.notes("claim")]).toEqual([[], []]);
    await run("parameters", withSize(3));
    expect(marked()).toEqual(["square", "verdict", "claim"]);
    expect(notebook.page.shown("claim")).toEqual(["Out of date: size has changed. Run this cell again.\na 4"]);

    expect(await run("claim", chain.claim)).toBe("a 9");
    expect(notebook.page.notes("claim")).toEqual([
      expect.stringMatching(/^Recomputed cell \[\d+\], as size has changed\.$/),
    ]);
    expect(notebook.page.outputs.get("square")[0].data[mime.table].rows).toEqual([[9]]);
    expect(marked()).toEqual(["verdict"]);
  });

  test("a value that comes out the same stales nothing, and nor does one that is changed back", async () => {
    await runAll(chain);
    await run("parameters", withSize(4));
    await run("parity", chain.parity);
    expect(marked()).toEqual(["claim"]);
    await run("parameters", withSize(2));
    await run("parameters", withSize(4));
    expect(marked()).toEqual(["claim"]);
  });

  test("equal tables, unchanged functions and imports count as the same", async () => {
    const data = `import * as aq from "arquero";
const rows = aq.from([{ a: 1 }]).groupby("a");
const sizes = new Map([["a", Float64Array.of(1)]]);
const scale = 2;
function scaled(x: number) { return x * scale; }`;
    await runAll({ data, use: "showText(`${scaled(rows.numRows() + sizes.size + aq.op.abs(0))}`);" });
    await run("data", data);
    expect(marked()).toEqual([]);
    await run("data", data.replace("scale = 2", "scale = 3"));
    expect(marked()).toEqual(["use"]);
  });

  test("with followChanges, the cells below redraw by themselves, past one that fails", async () => {
    await runAll({
      ...chain,
      fragile: "if (square > 4) throw new Error('big');\nshowText('ok');",
      last: "showText(`${square}`);",
    });
    await run("setting", "followChanges();");
    await run("parameters", withSize(3));
    expect(["verdict", "claim", "last"].map((id) => notebook.page.shown(id)[0])).toEqual(["even: false", "a 9", "9"]);
    expect(marked()).toEqual(["fragile"]);
    expect(notebook.page.notes("parameters").join()).toMatch(/Could not recompute cell \[\d+\]\..*Error: big/);
    await run("unrelated", chain.unrelated);
    expect(notebook.page.notes("unrelated")).toEqual([]);
  });

  test("printed text can't be replaced, so the new text is given beneath it", async () => {
    await runAll({ a: "const a = 1;", b: "const b = a + 1;\nconsole.log('<b>', b);", c: "b" });
    await run("a", "const a = 5;");
    expect(marked()).toEqual(["b", "c"]);
    expect(await run("c", "b")).toBe("6");
    expect(notebook.page.stamp("b")["text/html"]).toContain("this cell now prints:\n&lt;b&gt; 6");
  });

  test("a cell that now shows less loses the rest, and one that shows more says so", async () => {
    await runAll({ n: "const n = 2;", list: "for (let i = 0; i < n; i++) showText(`${i} of ${n}`);" });
    await run("setting", "followChanges();");
    await run("n", "const n = 1;");
    expect([notebook.page.shown("list"), marked()]).toEqual([["0 of 1"], []]);
    await run("n", "const n = 3;");
    expect([notebook.page.shown("list"), marked()]).toEqual([["0 of 3", "1 of 3"], ["list"]]);
  });

  test("a marked chart keeps its picture and its spec", async () => {
    await runAll({ a: "const a = 1;", chart: 'await showFigure({ data: [{ a, b: "x" }], x: "b", mark: "point" });' });
    const { data: drawn } = notebook.page.outputs.get("chart")[0];
    await run("a", "const a = 2;");
    const { data } = notebook.page.outputs.get("chart")[0];
    expect(data["text/html"]).toMatch(/Out of date.*<img/);
    expect(data[mime.vegaLite]).toEqual(drawn[mime.vegaLite]);
  });

  test("types follow too", async () => {
    await runAll({ a: "const a = 1;", b: "const b = [a];", c: "b[0].toFixed(1)" });
    await run("a", "const a = 'x';");
    expect(await run("c", "b[0].toUpperCase()")).toBe("X");
  });

  test("a cell that is a module reaches those that import it", async () => {
    const module = (value) => `/** @module shared */\nexport const value = ${value};`;
    await runAll({ module: module(1), user: 'import { value } from "./shared";', show: "value" });
    await run("module", module(2));
    expect(await run("show", "value")).toBe("2");
  });
});

describe("a cell has the values of its own place", () => {
  test("when a name is declared again, and it is told so", async () => {
    await runAll({ a: "const x = 1;", b: "const y = x + 1;", c: "const x = 'ten';", d: "console.log(x.length, y);" });
    expect([notebook.page.shown("d"), notebook.page.notes("d")]).toEqual([["3 2"], []]);
    expect(await run("b", "const y = x * 7;\ny")).toBe("7");
    expect(notebook.page.notes("b")).toEqual([expect.stringContaining("is taken to lie below")]);
  });

  test("when an import's name is taken by a variable or a type", async () => {
    await runAll({
      a: 'import { machine, type Scale } from "phaselab";\ninterface Pair { a: number }',
      b: "const machine = 3;\nconst Pair = 4;\nconst Scale = 1;",
    });
    expect(await run("c", 'const pair: Pair = { a: machine * Pair * Scale };\nconst s: Scale = "tiny";\npair.a')).toBe(
      "12",
    );
  });

  test.each([
    ["assigned", "let t = 0;", "t += 5;", "t"],
    ["changed in place", "const t = [0];", "t[0] += 5;", "t[0]"],
    ["pushed to", "const t: number[] = [];", "[2, 3].forEach((x) => t.push(x));", "t.reduce((a, b) => a + b, 0)"],
    ["changed by a function", "let t = 0;\nconst add = () => (t += 5);", "add();", "t"],
    ["read by a function", "const t = { n: 0 };\nconst get = () => t.n;", "t.n += 5;", "get()"],
  ])("when a variable is %s", async (_, start, change, read) => {
    await runAll({ start, before: read, change, after: read });
    await run("change", change);
    expect([await run("after", read), await run("before", read), await run("after", read)]).toEqual(["5", "0", "5"]);
    await run("start", start);
    expect(await run("after", read)).toBe("5");
  });

  test("when a declaration moves to a new cell, or its cell is deleted", async () => {
    await runAll({ a: "const x = 1;", b: "const y = x + 1;", c: "y" });
    await run("inserted", "const x = 10;");
    notebook.delete("a");
    expect(await run("c", "y")).toBe("11");
    notebook.delete("inserted");
    await run("c", "y");
    expect(notebook.page.error("c").evalue).toContain("Cannot find name 'x'");
  });

  test("but not those that are computed from it", async () => {
    await runAll({ a: "const x = 1;", b: "const y = x + 1;" });
    await run("a", "const x = y + 1;");
    expect(notebook.page.error("a").evalue).toContain("Cannot find name 'y'");
  });

  test("and what a timer has assigned since", async () => {
    await run("a", "let late = 0;\nconst done = new Promise((end) => setTimeout(() => end((late = 1))));");
    await run("b", "await done;");
    expect(await run("c", "late")).toBe("1");
  });
});

describe("a cell that fails", () => {
  test.each([
    ["throws", "const size = 7;\nthrow new Error('no');\nconst label = 'b';"],
    ["is mistyped", "const size: string = 7;"],
    ["does not parse", "const size = ;"],
  ])("as it %s, loses nothing", async (_, source) => {
    await runAll(chain);
    await run("parameters", source);
    expect(notebook.page.error("parameters")).toBeDefined();
    expect([await run("new", "`${label} ${size} ${square}`"), marked()]).toEqual(["a 2 4", []]);
  });

  test("keeps the imports that it completed", async () => {
    await run("a", 'import { mean } from "simple-statistics";\nimport { type Scale, UNIT } from "phaselab";\nthrow 1;');
    expect(await run("b", 'const scale: Scale = "tiny";\nmean([0, UNIT])')).toBe("500");
  });

  test("gives an error output with the user's lines and no others", async () => {
    await run(
      "a",
      "// A comment.\n\ninterface A {\n  b: number;\n}\nfunction show(rows: any) {\n  if (rows) showTable(rows);\n}",
    );
    await run("b", "const text = `two\nlines`;\n\nawait null;\nshow(text);");
    const { ename, traceback } = notebook.page.error("b");
    expect(ename).toBe("InputError");
    expect(traceback.slice(1).map((line) => line.replace(/\[\d+\]/, "[]"))).toEqual([
      "  at In[], line 7: if (rows) showTable(rows);",
      "  at In[], line 5: show(text);",
    ]);
    expect(notebook.page.shown("b")).toEqual([]);
  });

  test("names the line of an imported file, and of an await whose error has no stack", async () => {
    await run("a", 'import { fail } from "./helpers";\nfail();');
    expect(notebook.page.error("a").traceback.join("\n")).toMatch(
      /^Error: in\nhelpers\n.*helpers\.js, line 5\n.*line 2: fail\(\);$/,
    );
    await run("b", "const a = 1;\n\nawait new Promise((_, reject) => setTimeout(reject, 0, 'why'));\nconst b = 2;");
    expect(notebook.page.error("b").traceback).toEqual(["Error: why", expect.stringContaining("line 3: await new")]);
  });

  test("while it is recomputed fails the cell that needs it", async () => {
    await runAll({ a: "const a = 1;", b: "if (a > 1) throw new Error('big');\nconst b = a;", c: "b" });
    await run("a", "const a = 2;");
    expect(await run("c", "b")).toBe("");
    expect(notebook.page.error("c").traceback).toEqual(["Error: big", expect.stringContaining("line 1: if (a > 1)")]);
    expect(notebook.page.notes("c")[0]).toContain("Could not recompute");
  });

  test.each([
    ['import { record, workload } from "phaselab";\nrecord(workload("fft")).truth;', "Is an await missing?"],
    ["smarts();", 'Add: import { smarts } from "phaselab/samplers";'],
  ])("to compile gets a hint: %s", async (source, hint) => {
    await run("a", source);
    expect(notebook.page.error("a").evalue).toContain(hint);
  });
});
