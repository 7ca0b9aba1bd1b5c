// Needs the Debian packages valgrind, xz-utils, bzip2, zstd and linux-perf.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eachVector } from "../../kernel-lib/formats/bbv.js";
import { chunksOf } from "../../kernel-lib/formats/bytes/chunks.js";
import { readTiming } from "../../kernel-lib/exchange/timing.js";
import { clusterVectorFile } from "../../kernel-lib/exchange/vector-files.js";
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

const pack = (line: string, input: Buffer) =>
  execFileSync(line.split(" ")[0], line.split(" ").slice(1), { input, maxBuffer: 2 ** 24 });

test.each(["bzip2 -1", "zstd -3", "zstd --long=24 --no-check", "pzstd -p2"])("unpacks what %s packs", (line) => {
  const text = NUMBERS.subarray(0, 600_000);
  expect(unpacked(fileOf(pack(line, text))).equals(text)).toBe(true);
});

test.each(["bzip2", "zstd"])("unpacks joined %s files whole, and never gives a part of a cut one", (tool) => {
  const text = NUMBERS.subarray(0, 500);
  const [packed, empty] = [pack(tool, text), pack(tool, Buffer.alloc(0))];
  expect(unpacked(fileOf(Buffer.concat([packed, empty, packed])))).toEqual(Buffer.concat([text, text]));
  const flipped = Buffer.from(packed).fill(packed[100] ^ 1, 100, 101);
  const cut = [1, 4, 10, 11, 100].map((bytes) => packed.subarray(0, -bytes));
  for (const damaged of [flipped, ...cut, Buffer.concat([packed, packed.subarray(0, 30)])])
    expect(() => unpacked(fileOf(damaged))).toThrow(`${tool} data is truncated or damaged`);
});

// Virtual machines have no hardware counters, so two of the kernel's own events stand in for them.
test.for(["", "-x,", "-x;", "-x\t", "-x ", "-x-", "-x:", "-x||", "-j"])(
  "reads what perf stat -I %j writes",
  (flag, { skip }) => {
    const path = fileOf("");
    const events = ["-e", "minor-faults:u,page-faults:u,task-clock"];
    const script = "for n in 1 2 3; do sleep 0.03; done";
    const args = ["stat", "-I", "20", "--summary", "-o", path, ...events, ...(flag ? [flag] : []), "sh", "-c", script];
    const { error, status, stderr } = spawnSync("perf", args, { encoding: "utf8" });
    skip(/perf_event_paranoid|No permission/.test(stderr ?? ""), "this kernel lets no user count events");
    expect({ error, status }, stderr).toMatchObject({ error: undefined, status: 0 });
    const { instructions, cpi } = readTiming(path, { columns: "instructions=minor-faults:u,cycles=page-faults:u" });
    // The last line that names the event is perf's own total.
    const summary = readFileSync(path, "utf8")
      .split("\n")
      .findLast((line) => line.includes("minor-faults"));
    expect(instructions.reduce((a, b) => a + b)).toBe(Number(/\d+/.exec(summary!)![0]));
    expect(instructions.length).toBeGreaterThan(1);
    expect(cpi).toBeCloseTo(1, 0);
  },
);
