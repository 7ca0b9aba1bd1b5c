// Small notebooks are edited and run in random order through Jupyter's own client. What a fresh run would show comes
// from evaluating their cells, from the top, as plain JavaScript.
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Page } from "../notebook/kernel/front-end.js";
import { temporaryFolders } from "../notebook/support.js";
import { jupyterClient } from "./jupyter-support.js";

const newFolder = temporaryFolders();

const start = (n: number) =>
  `let a = ${n % 3}, b = 1, c = 2;\nconst list = [${n % 2}];\nconst f = (x: number) => x + 1;`;
const variable = fc.constantFrom("a", "b", "c");
const digit = fc.integer({ min: 0, max: 3 });
const term = fc.oneof(
  variable,
  digit,
  fc.constant("list.length"),
  variable.map((name) => `f(${name})`),
);
const expression = fc.tuple(term, fc.constantFrom("+", "*", "% 2 +"), term).map((parts) => parts.join(" "));
const without = (name: string) => expression.filter((text) => !new RegExp(`\\b${name}\\b`).test(text));
const statement = fc.oneof(
  variable.chain((name) => without(name).map((value) => `let ${name}: number = ${value};`)),
  fc.tuple(variable, expression).map(([name, value]) => `${name} += ${value};`),
  expression.map((value) => `list.push(${value});`),
  without("f").map((value) => `const f = (x: number) => x + ${value};`),
  expression.map((value) => `await Promise.resolve(${value});`),
);
const cell = fc.tuple(statement, expression).map(([first, shown]) => `${first}\nshowText(String(${shown}));`);
const step = fc.record({
  at: fc.nat(),
  digit,
  edit: fc.option(cell, { freq: 2 }),
  fails: fc.integer({ min: 0, max: 7 }).map((n) => n === 0),
});
const session = fc.record({
  cells: fc.array(cell, { minLength: 3, maxLength: 5 }),
  steps: fc.array(step, { minLength: 6, maxLength: 8 }),
  follows: fc.boolean(),
});

function freshRun(cells: string[]): string[][] {
  const context = {};
  return cells.map((source) => {
    const shown = [];
    Object.assign(context, { showText: (text) => shown.push(text) });
    runInNewContext(
      source
        .replace(/\b(let|const) /g, "var ")
        .replaceAll(": number", "")
        .replace("await ", ""),
      context,
    );
    return shown;
  });
}

test("every output is a fresh run's, or is marked", async () => {
  const perform = await jupyterClient(newFolder());
  await perform({ run: 'import { followChanges, showText } from "phaselab";' });
  const seen = { marked: 0, recomputed: 0 };

  const property = fc.asyncProperty(session, async ({ cells: others, steps, follows }) => {
    const cells = [start(0), ...others];
    const page = new Page();
    const deletedCells = ["0", "1", "2", "3", "4", "5"];
    await perform({ run: `followChanges(${follows});`, metadata: { cellId: "setting", deletedCells } });
    async function run(index: number, source: string) {
      const cellId = String(index);
      page.clear(cellId);
      const { status, published } = await perform({ run: source, metadata: { cellId } });
      for (const message of published) page.receive(cellId, message);
      seen.recomputed += page.notes(cellId).filter((text) => text.startsWith("Recomputed")).length;
      return status;
    }

    for (const [index, source] of cells.entries()) expect(await run(index, source)).toBe("ok");
    for (const { at, digit, edit, fails } of steps) {
      const index = at % cells.length;
      if (fails) expect(await run(index, `${edit ?? cells[index]}\nthrow new Error();`)).toBe("error");
      if (!fails && edit) cells[index] = index === 0 ? start(digit) : edit;
      if (!fails) expect(await run(index, cells[index])).toBe("ok");

      for (const [other, shown] of freshRun(cells).entries()) {
        const id = String(other);
        const mayBeMarked = other !== index && (!follows || fails);
        if (page.isMarked(id) && mayBeMarked) seen.marked++;
        else if (!page.error(id)) expect(page.shown(id), `cell ${other} of\n${cells.join("\n--\n")}`).toEqual(shown);
      }
    }
  });
  await fc.assert(property, { seed: 31, numRuns: 15 });
  expect(Math.min(seen.marked, seen.recomputed)).toBeGreaterThan(10);
});
