import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { AddressMap } from "../../kernel-lib/formats/champsim/address-map.js";
import { ChampsimReader } from "../../kernel-lib/formats/champsim/reader.js";
import { exportTrace } from "../../kernel-lib/exchange/export-files.js";
import { cyclesByCode } from "../../kernel-lib/experiments/by-code/cycles-by-code.js";
import { profileOf } from "../../kernel-lib/experiments/profiles.js";
import { champsimTrace } from "../../kernel-lib/programs/program.js";
import { record } from "../../kernel-lib/experiments/record.js";
import { sample, sampleLive } from "../../kernel-lib/experiments/sample.js";
import { simulateWindows } from "../../kernel-lib/experiments/hls/stored.js";
import { workload } from "../../kernel-lib/programs/workloads.js";
import { METHODS } from "../../kernel-lib/samplers/methods.js";
import { EVENT_NAMES } from "../../kernel-lib/model/counters.js";
import { countdown, programOf } from "../support/programs.js";
import { fileOf, fuzz } from "./support.js";

const [SP, FLAGS, IP, RAX] = [6, 25, 26, 10];
const CODE = 0x7f12_3456_7000;

interface Fields {
  writes?: number[];
  reads?: number[];
  taken?: boolean;
  load?: number;
  store?: number;
}

function instruction(
  offset: number,
  { writes = [], reads = [], taken = false, load = 0, store = 0 }: Fields = {},
): Buffer {
  const bytes = Buffer.alloc(64);
  bytes.writeBigUInt64LE(BigInt(CODE + offset));
  bytes[9] = Number(taken);
  bytes.set(writes, 10);
  bytes.set(reads, 12);
  bytes.writeBigUInt64LE(BigInt(store), 16);
  bytes.writeBigUInt64LE(BigInt(load), 40);
  return bytes;
}

/** x86 as Pin traces it: a loop around a call of five bytes, whose callee loads from far apart. */
const ITERATION = Buffer.concat([
  instruction(0, { writes: [IP, SP], reads: [IP, SP], store: 0x7ffc_0000_0000 }),
  instruction(64, { writes: [RAX], load: 2 ** 32 + 64 }),
  instruction(67, { writes: [RAX], load: 2 ** 33 + 64 }),
  instruction(70, { writes: [IP, SP], reads: [SP], load: 0x7ffc_0000_0000 }),
  instruction(5, { writes: [IP], reads: [IP, FLAGS] }),
  instruction(7, { writes: [IP], reads: [IP, FLAGS], taken: true }),
]);
const LOOP = Buffer.concat(Array(2000).fill(ITERATION));

test.each<[string, Fields]>([
  ["jump", { writes: [IP], reads: [IP] }],
  ["indirectJump", { writes: [IP], reads: [RAX] }],
  ["branch", { writes: [IP], reads: [IP, FLAGS] }],
  ["branch", { writes: [IP], reads: [IP, RAX] }],
  ["branch", { writes: [IP], reads: [SP] }],
  ["call", { writes: [SP, IP], reads: [SP, IP] }],
  ["indirectCall", { writes: [SP, IP], reads: [SP, IP, RAX] }],
  ["return", { writes: [SP, IP], reads: [SP] }],
  ["intAlu", { writes: [RAX], reads: [IP], taken: true }],
  ["store", { store: 8 }],
  ["atomic", { load: 8, store: 8 }],
  ["load", { load: 8, store: 16 }],
])("infers %s from %j", (kind, fields) => {
  expect(new ChampsimReader(fileOf(instruction(0, fields))).read(9)?.blocks[0].instructions[0].kind).toBe(kind);
});

test("learns the lengths of calls, and keeps distant addresses apart", async () => {
  const { truth } = await record(champsimTrace(fileOf(LOOP)));
  expect(truth).toMatchObject({ instructions: 12_000, branches: 8000, loads: 4000, l1dMisses: 2 });
  expect(truth.mispredictions).toBeLessThan(10);
});

test("its code is named by the trace's own addresses, and a function starts where a call leads", async () => {
  const trace = champsimTrace(fileOf(LOOP));
  const functions = await cyclesByCode(trace);
  expect(functions.toSorted((one, other) => one.loads - other.loads)).toMatchObject([
    { name: "0x7f1234567000", instructions: 6000, branches: 6000, loads: 0, symbol: null, file: null },
    { name: "0x7f1234567040", instructions: 6000, branches: 2000, loads: 4000 },
  ]);
  const loads = await cyclesByCode(trace, "simplescalar", { by: "load" });
  expect(Object.fromEntries(loads.map(({ address, l1dMisses }) => [address, l1dMisses]))).toEqual({
    "0x7f1234567040": 1,
    "0x7f1234567043": 1,
    null: 0,
  });
});

test("no two pages collide, however sparse", () => {
  const map = new AddressMap("trace");
  const fold = () => Array.from({ length: 5000 }, (_, high) => map.fold(0x123, high) >>> 0);
  const folded = fold();
  expect(new Set(folded).size).toBe(5000);
  expect(folded.every((address) => address % 4096 === 0x123)).toBe(true);
  expect(fold()).toEqual(folded);
  expect(folded.map((address) => map.unfold(address))).toEqual(folded.map((_, high) => (BigInt(high) << 32n) + 0x123n));
});

test("an exported workload has the program's own events, and every method samples it", async () => {
  const [program, path] = [workload("lz", { scale: "tiny" }), fileOf("", "lz.gz")];
  const [{ truth }] = await simulateWindows([program], ["simplescalar"], { window: 0.05 });
  await exportTrace(program, path, { instructions: truth.instructions });
  const run = await record(champsimTrace(path));
  for (const name of EVENT_NAMES) expect(run.truth[name], name).toBe(truth[name]);
  for (const [name, method] of Object.entries(METHODS))
    expect(Math.abs(sample(run, method({})).error), name).toBeLessThan(0.5);
  const live = await sampleLive(run.program, "simplescalar", METHODS.smarts({}));
  expect(live.cpi).toBeCloseTo(run.truth.cpi, 10);
  expect(() => profileOf(run, "loads")).toThrow(/values that loads return/);
});

test("a part that starts and ends inside a block is that part of the whole", async () => {
  const [program, whole, part] = [programOf(countdown(50)), fileOf(""), fileOf("")];
  await exportTrace(program, whole);
  expect(await exportTrace(program, part, { skip: 12, instructions: 31 })).toBe(31);
  expect(readFileSync(part)).toEqual(readFileSync(whole).subarray(12 * 64, 43 * 64));
  expect((await record(champsimTrace(whole, { instructions: 31 }))).truth.instructions).toBe(31);
});

test("names the record that is cut short or damaged", () => {
  const count = (path: string) => new ChampsimReader(path).skip(Infinity);
  expect(() => count(fileOf(LOOP.subarray(0, -10)))).toThrow(/record 12000: the trace is truncated/);
  expect(() => count(fileOf(Buffer.concat([LOOP, Buffer.alloc(64, 7)])))).toThrow(/record 12001: not a 64-byte/);
  expect(() => champsimTrace(fileOf(countdown(1)))).toThrow(/is an executable, not a ChampSim trace/);
  fuzz(ITERATION, (path) => expect(count(path)).toBe(readFileSync(path).length / 64));
});
