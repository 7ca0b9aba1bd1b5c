// Needs Debian's texlive-latex-recommended and poppler-utils.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { plot } from "../../kernel-lib/display/chart/plot.js";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { summaryOutput } from "../../kernel-lib/display/summary.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import { formatIpynb } from "../../kernel-lib/notebook/format/format-ipynb.js";
import { claim, code, notebookOf } from "../notebook/hand-made.js";
import { phaselab, temporaryFolders } from "../notebook/support.js";

const folderWith = temporaryFolders();
const run = (cwd: string, command: string, ...args: string[]) => execFileSync(command, args, { cwd, encoding: "utf8" });

function compile(folder: string) {
  run(folder, "pdflatex", "-halt-on-error", "-interaction=batchmode", "proof.tex");
  return {
    log: readFileSync(join(folder, "proof.log"), "latin1"),
    text: run(folder, "pdftotext", "-raw", "proof.pdf", "-"),
  };
}

test("a paper's figures are vectors of the very width, in seven points, and its tables fit two columns", async () => {
  const cwd = folderWith();
  expect(await phaselab(cwd, "export", "coasts", "--to", "latex", "--width", "3.33in")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^Exporting .*\n$/),
  });
  const folder = join(cwd, "reports/coasts-latex");
  const figures = readdirSync(folder).filter((name) => name.endsWith(".pdf"));
  expect(figures.length).toBeGreaterThan(8);
  for (const figure of figures) {
    expect(run(folder, "pdfinfo", figure), figure).toMatch(/Page size: +239\.76 x/);
    expect(run(folder, "pdfimages", "-list", figure).trim().split("\n"), figure).toHaveLength(2);
    expect(
      run(folder, "pdffonts", figure)
        .trim()
        .split("\n")
        .slice(2)
        .map((line) => / yes yes yes /.test(line)),
    ).not.toContain(false);
    const sizes = run(folder, "pdftohtml", "-xml", "-zoom", "3", "-stdout", figure).match(
      /(?<=<fontspec [^>]*size=")\d+/g,
    )!;
    expect(Math.min(...sizes.map(Number)), figure).toBeGreaterThanOrEqual(21);
  }
  const { log, text } = compile(folder);
  expect(log).not.toContain("Overfull \\hbox");
  expect(text).toMatch(/CoastsCoastsSpeedupMeasured\s+2\.62/);
});

test("names stay text", async () => {
  const names = [
    "\\immediate\\openout1=made",
    "50% & $x^2_{y}$ #1 ~",
    "[a]--<b>|*",
    "}\\par\n\n{",
    "é ł ð ε ≤ 漢",
    '"q" `r`',
  ];
  const notebook = notebookOf(
    code(
      tableOutput(
        names.map((name) => ({ [names[1]]: name, value: -1.5 })),
        { name: "macros", caption: names[3] },
      ),
      await chartOutput(plot({ data: [{ name: names[1], value: 1 }], x: "value", y: "name", mark: "bar" }), {
        name: "proof",
      }),
      claimsOutput(names.map((name) => claim(name, { claim: name, measured: name }))),
      summaryOutput({ question: "Why?", findings: names }),
    ),
  );
  const cwd = folderWith({ "end.ipynb": formatIpynb(notebook) });
  expect((await phaselab(cwd, "export", "end.ipynb", "--to", "latex")).stderr).toContain("only the numbers of ð 漢");
  const folder = join(cwd, "reports/end-latex");
  run(folder, "pdflatex", "-halt-on-error", "-interaction=batchmode", "proof-2.tex");
  const text = run(folder, "pdftotext", "-raw", "proof-2.pdf", "-");
  for (const shown of ["\\immediate\\openout1=made", "50% & $x", "[a]--<b>|*", "[U+6F22]", "−1.5"])
    expect(text).toContain(shown);
  expect(existsSync(join(folder, "made.tex"))).toBe(false);
});
