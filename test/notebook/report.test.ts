import fc from "fast-check";
import { expect, test } from "vitest";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { textOutput } from "../../kernel-lib/display/text.js";
import { errorOutput } from "../../kernel-lib/notebook/cell-error.js";
import { parsePercent } from "../../kernel-lib/notebook/format/percent.js";
import { indexPage } from "../../kernel-lib/notebook/report/index-page.js";
import { MarkdownRenderer } from "../../kernel-lib/notebook/report/markdown.js";
import { notebookPage } from "../../kernel-lib/notebook/report/notebook-page.js";

const render = (markdown) => new MarkdownRenderer().render(markdown);

test.each([
  ["$a_1 * b_2 * c$", /^<p><math>.*<msub>.*<msub>.*<\/math><\/p>/],
  ["Thus\n$$\na\n- b\n$$\nholds", /Thus.*<math display="block".*−.*holds/s],
  ["$5 and $6, `$x$`", /^<p>\$5 and \$6, <code>\$x\$<\/code>/],
  ["$\\nosuch$", /class="bad-maths"/],
  ["a<br>b", /a<br>b/],
  ["![plot](plot.png)", /^<p><a href="plot.png">plot<\/a>/],
  ["[a](javascript:f())", /^<p>a<\/p>/],
])("renders %j", (markdown, html) => {
  expect(render(markdown)).toMatch(html);
});

test("the contents follow the introduction and link to distinct headings", () => {
  const notebook = parsePercent("// %% [markdown]\n// # Title\n// Intro\n// ## Error\n// ## Error", "a.ts");
  expect(notebookPage(notebook, "a")).toMatch(
    /<title>Title<.*Intro.*<nav.*href="#error".*href="#error-2".*<h2 id="error">.*<h2 id="error-2">/s,
  );
});

test("code is folded, except for parameters", () => {
  const html = notebookPage(parsePercent('// %% tags=["parameters"]\nconst a = 1;\n// %%\nf(a);', "a.ts"), "a");
  expect(html.match(/<details[^>]*>/g)).toEqual(['<details id="cell-1" open>', '<details id="cell-2">']);
  expect(html).toContain('<span class="hljs-keyword">const</span>');
});

test("users' text stays text everywhere in a report and in the index", () => {
  const pieces = [
    "<script>",
    "</script>",
    "<img src=x ",
    "<img src=x>",
    "<kbd>",
    "<!--",
    "-->",
    '"',
    "`",
    "$",
    "\n",
    "# ",
    "a",
  ];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 }), (text) => {
      const claim = { id: text, claim: text, paper: text, measured: text, rule: text, note: text, verdict: "holds" };
      const outputs = [
        { output_type: "stream", name: "stdout", text },
        { output_type: "display_data", ...textOutput(text) },
        { output_type: "display_data", ...claimsOutput([claim]) },
        errorOutput(text, text),
      ];
      const cells = ["markdown", "code"].map((cell_type) => ({ cell_type, metadata: {}, source: text, outputs }));
      const notebook = { metadata: {}, cells };
      expect(notebookPage(notebook, text) + indexPage([{ name: text, notebook }])).not.toMatch(/<script|<img|<!--/);
    }),
    { numRuns: 500 },
  );
});
