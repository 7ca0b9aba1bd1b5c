import fc from "fast-check";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { exportVectors } from "../../kernel-lib/exchange/export-files.js";
import { clusterVectorFile } from "../../kernel-lib/exchange/vector-files.js";
import { eachVector } from "../../kernel-lib/formats/bbv.js";
import { readDenseBinary, readDenseText } from "../../kernel-lib/formats/simpoint-files.js";
import { countdown, programOf } from "../support/programs.js";
import { fileOf, fuzz } from "./support.js";

function entriesIn(path: string): number[][][] {
  const vectors: number[][][] = [];
  const ids = eachVector(path, ({ size, dimensions, counts }) =>
    vectors.push(Array.from({ length: size }, (_, at) => [dimensions[at], counts[at]])),
  );
  return vectors.map((vector) => vector.map(([dimension, count]) => [ids[dimension], count]));
}

const PLAIN = "T:1:5 :7:2 \nT:7:9 \n";

test.each<[string, string | Uint8Array]>([
  ["gem5's", PLAIN],
  ["Valgrind's", "T:1:5   :7:2   \nT:7:9   \n\n\n# Thread 1\n#   Total intervals: 2 (Interval Size 7)\n"],
  ["comments and summaries", `# made by hand\n${PLAIN}Total: 16\nBlock id: 1 0x10:0x20`],
  ["gzip in two members", Buffer.concat([gzipSync(PLAIN.slice(0, 4)), gzipSync(PLAIN.slice(4))])],
  ["UTF-16 with CRLF", Buffer.from(`\ufeff${PLAIN.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["old Macs' line ends", PLAIN.replaceAll("\n", "\r")],
  ["NEMU's, with addresses", "T:2147483648:2147483668:1:5 :0x80000040:0x80000054:7:2 \nT:2147483712:2147483732:7:9 \n"],
  ["pairs with no space between", "T:1:5:7:2\nT:7:9\n"],
  ["other numerals, and no last newline", "T:1:5.0 :7:0.2e1\nT:7:9"],
])("reads %s", (_, contents) => {
  expect(JSON.stringify(entriesIn(fileOf(contents)))).toBe("[[[1,5],[7,2]],[[7,9]]]");
});

test("reads any blocks and counts, from QEMU's block 0 to addresses, and lines of megabytes", () => {
  const written = (vectors: number[][][]) =>
    fileOf(vectors.map((vector) => `T${vector.map(([id, count]) => `:${id}:${count} `).join("")}\n`).join(""));
  const entry = fc.tuple(fc.oneof(fc.nat(3), fc.maxSafeNat()), fc.integer({ min: 1, max: 2 ** 40 }));
  fc.assert(
    fc.property(
      fc.array(fc.array(entry, { minLength: 1 }), { minLength: 1 }),
      (vectors) => void expect(entriesIn(written(vectors))).toEqual(vectors),
    ),
    { numRuns: 40 },
  );
  const long = [Array.from({ length: 150_000 }, (_, id) => [id, id + 1])];
  expect(String(entriesIn(written(long))) === String(long)).toBe(true);
});

test.each<[string | Uint8Array, RegExp]>([
  ["T:1:5 \nT:1:", /:2: the file is truncated/],
  ["T:1:500 \nT:1:5", /:2: the file looks truncated/],
  ["T:1:5 \nT\n", /:2: .* empty/],
  ["T:1:5 :2:-3\n", /:1: ":2:-3" is negative; .* overflowed a 32-bit counter/],
  ["T:1:5 :2:3:4:5 \n", /:1: expected ":block:count", not ":2:3:4:5"/],
  ["T:8192:8200:1:5 \nT:1:5 \n", /:2: expected ":first address:last address:block:count"/],
  ["T:8192:8200:1:-5 \n", /:1: ":1:-5" is negative/],
  ["T:1:5 \n:2:3 \n", /:2: a vector must start with "T:"/],
  [gzipSync(PLAIN).subarray(0, 20), /gzip data is truncated/],
  ["", /empty/],
  ["cpi\n1\n", /is a table or other text, not a file of basic block vectors/],
])("refuses %j", (contents, message) => {
  expect(() => entriesIn(fileOf(contents))).toThrow(message);
});

test("reads SimPoint's projected vectors, and survives damage to any of its formats", () => {
  const text = "2:w\n0.25 1: -0.5 \n0.75 1: 2 \n";
  const [word, double] = [Uint32Array, Float64Array].map(
    (Type) => (value: number) => Buffer.from(new Type([value]).buffer),
  );
  const binary = Buffer.concat([
    word(2),
    word(1),
    double(0.25),
    word(1),
    double(-0.5),
    double(0.75),
    word(1),
    double(2),
  ]);
  const expected = { dimensions: 1, coordinates: Float64Array.of(-0.5, 2), weights: Float64Array.of(0.25, 0.75) };
  expect([readDenseText(fileOf(text)), readDenseBinary(fileOf(binary))]).toEqual([expected, expected]);
  fuzz(text, (path) => expect(readDenseText(path).coordinates.every(Number.isFinite)).toBe(true), 80);
  fuzz(binary, (path) => expect(readDenseBinary(path).coordinates.every(Number.isFinite)).toBe(true), 80);
  fuzz(
    `${PLAIN}T:3:1.5 :1:4\n`,
    (path) => expect(clusterVectorFile(path).distances.every(Number.isFinite)).toBe(true),
    80,
  );
});

test("our own vectors count every instruction once", async () => {
  const path = fileOf("");
  await exportVectors(programOf(countdown(2500)), path, { interval: 2000 });
  expect(readFileSync(path, "utf8")).toMatch(/^T:1:\d+ /);
  const totals = entriesIn(path).map((vector) => vector.reduce((total, [, count]) => total + count, 0));
  expect(totals).toEqual([2000, 2000, expect.closeTo(1005, -1)]);
});
