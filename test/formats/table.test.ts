import fc from "fast-check";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readTiming, type TimingOptions } from "../../kernel-lib/exchange/timing.js";
import { fileOf, fuzz } from "./support.js";

const CLEAN = "instructions,cycles\n2000000,2500000\n1000000,1500000\n";
const cpisOf = (contents: string | Uint8Array, options?: TimingOptions) => {
  const { cycles, instructions } = readTiming(fileOf(contents), options);
  return Array.from(cycles, (spent, row) => spent / instructions[row]);
};

test.each<[string, string | Uint8Array]>([
  ["counts", CLEAN],
  ["ipc", "n,IPC\n0,0.8\n1,0.66666666666666666\n"],
  ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
  ["UTF-16, big end first", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
  ["a code page", Buffer.from("Größe;cycles;instructions\né;2\xa0500;2\xa0000\nè;1\xa0500;1\xa0000", "latin1")],
  ["gzip", gzipSync(CLEAN)],
  ["decimal commas", "n;CPI\n0;1,250\n1;1,500\n"],
  ["a lone column of decimal commas", "cpi\n1,25\n1,5\n"],
  ["quoted thousands", 'Instructions,Cycles\n"2,000","2,500"\n800,"1,200"\n'],
  ["points for thousands", "instructions;cycles\n2.000.000;2.500.000\n800;1.200\n"],
  ["a title, blank rows and a total", "CPI\nRun 7, on 3 May\n\nn, cpi \n0,1.25\n,\n\n1,1.5\nTotal,2.75\n"],
  ["Markdown", "| n | cpi |\n|---|---:|\n| 0 | 1.25 |\n| 1 | 1.5 |\n"],
  ["aligned columns", "# n   cpi\n  0   1.25\n  1   1.5\n"],
  ["an empty column beside the counts", "instructions,cycles,cpi\n4,5,\n2,3,\n"],
])("reads %s", (_, contents) => {
  expect(cpisOf(contents)).toEqual([1.25, 1.5]);
});

test.each([
  ["cpi\n1,250\n1,500\n", /:2: "1,250" is ambiguous: 1250 or 1.25/],
  ["n;cpi\n0;1.25\n1;1,5\n", /:3: cpi must have a decimal point, as on line 2/],
  ["n,cpi\n0,1,25\n", /:2: 3 fields where the header has 2/],
  ["instructions,cycles\n10,20\n\n10", /:4: 1 fields .* truncated/],
  ["n,cpi\n0,1\n1,\n", /:3: cpi must be a number above 0, not empty/],
  ["cpi\n-1\n", /:2: cpi must be a number above 0/],
  ["instructions,cycles,cpi\n10,20,0.5\n", /:2: cpi is 0.5, but the other columns make it 2/],
  ["cpi,CPI\n1,2\n", /:1: two columns hold cpi/],
  ['n,cpi\n0,1\n"1,2\n', /:3: a quotation mark is not closed/],
  ["time,cycles\n1,2\n", /no header names/],
  ["cpi\n", /no rows/],
  [" \n", /empty/],
  ["PK\x03\x04", /workbook/],
  ["T:1:2\n", /is a file of basic block vectors/],
])("refuses %j", (contents, message) => {
  expect(() => cpisOf(contents)).toThrow(message);
});

test("refuses more rows than the limit", () => {
  expect(() => cpisOf(`cpi\n${"1\n".repeat(2_000_001)}`)).toThrow(/more than 2,000,000 rows/);
});

test("options settle what the file leaves open", () => {
  expect(cpisOf("cpi\n1,250\n", { decimal: "comma" })).toEqual([1.25]);
  const totals = "instructions,cycles\n10,10\n20,30\n30,60\n40,100\n50,150\n";
  expect(() => cpisOf(totals)).toThrow(/:3: .* running totals/);
  expect(cpisOf(totals, { counters: "cumulative" })).toEqual([1, 2, 3, 4, 5]);
  expect(cpisOf(totals, { counters: "reset" })).toEqual([1, 1.5, 2, 2.5, 3]);
});

test("numbers saved in any locale are read as they were, or called ambiguous", () => {
  const rows = fc.array(fc.integer({ min: 1, max: 2e9 }), { minLength: 1, maxLength: 4 });
  const locale = fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN");
  const property = fc.property(rows, locale, fc.constantFrom(",", ";", "\t"), (counts, name, delimiter) => {
    const lines = counts.map(
      (count) => `"${(1000).toLocaleString(name)}"${delimiter}"${count.toLocaleString(name)}"\n`,
    );
    const path = fileOf(`instructions${delimiter}cycles\n${lines.join("")}`);
    let cycles;
    try {
      ({ cycles } = readTiming(path));
    } catch (error) {
      return void expect((error as Error).message).toMatch(/:2: "1[.,]000" is ambiguous/);
    }
    expect([...cycles]).toEqual(counts);
  });
  fc.assert(property);
});

test("damaged tables give a CPI or a message", () => {
  fuzz('Title\nn;instructions;cycles;cpi\n0;1.000;"1.250";1,25\n1;800;1.200;1,5\n', (path) =>
    expect(readTiming(path).cpi).toBeGreaterThan(0),
  );
});
