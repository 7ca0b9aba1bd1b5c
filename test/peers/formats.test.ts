// Needs the Debian packages valgrind and xz-utils.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eachVector } from "../../kernel-lib/formats/bbv.js";
import { chunksOf } from "../../kernel-lib/formats/bytes/chunks.js";
import { clusterVectorFile } from "../../kernel-lib/experiments/files/vector-files.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { fileOf, fuzz } from "../formats/support.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const random = seededRandom(1);
const NUMBERS = Buffer.from(Array.from({ length: 100_000 }, () => `${random()}\n`).join(""));

test("reads the vectors that Valgrind has just written", () => {
  const cwd = temporaryFolder();
  const options = ["--tool=exp-bbv", "--interval-size=50000", "--bb-out-file=out.bb"];
  execFileSync("valgrind", ["-q", ...options, "sort", "--parallel=1", "-o", "sorted"], {
    cwd,
    input: NUMBERS.subarray(0, 100_000),
    stdio: "pipe",
  });
  const path = join(cwd, "out.bb");
  const totals: number[] = [];
  eachVector(path, ({ total }) => totals.push(total));
  expect(totals.length).toBeGreaterThan(20);
  expect(readFileSync(path, "utf8")).toContain(`Total intervals: ${totals.length} `);
  for (const total of totals) expect(Math.abs(total - 50_000)).toBeLessThanOrEqual(1);
  expect(clusterVectorFile(path, { maxK: 10 }).points.length).toBeGreaterThan(1);
});

const xz = (input: Buffer, ...flags: string[]) => execFileSync("xz", flags, { input, maxBuffer: 2 ** 24 });
const unpacked = (path: string) => Buffer.concat([...chunksOf(path)]);

test.each([["-6"], ["-0 --check=crc32"], ["-0 -T2 --block-size=100000"]])("unpacks what xz %s packs", (flags) => {
  expect(unpacked(fileOf(xz(NUMBERS, ...flags.split(" ")))).equals(NUMBERS)).toBe(true);
});

test("unpacks joined xz files whole, and never gives wrong bytes for a damaged one", () => {
  const text = NUMBERS.subarray(0, 500);
  const packed = xz(text);
  expect(unpacked(fileOf(Buffer.concat([packed, Buffer.alloc(8), packed])))).toEqual(Buffer.concat([text, text]));
  expect(() => unpacked(fileOf(packed.subarray(0, -20)))).toThrow(/xz data is truncated/);
  const isXz = (path: string) => readFileSync(path).subarray(0, 6).equals(packed.subarray(0, 6));
  fuzz(packed, (path) => expect(unpacked(path)).toEqual(isXz(path) ? text : readFileSync(path)), 25);
});
