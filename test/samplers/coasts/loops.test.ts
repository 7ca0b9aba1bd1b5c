// The loop finder against structured programs, whose nests are known from how they were made.
import fc from "fast-check";
import { expect, test } from "vitest";
import { LoopProfiler } from "../../../kernel-lib/profile/loops/loop-profiler.js";
import { addressNamer } from "../../../kernel-lib/riscv/symbols.js";
import { workload } from "../../../kernel-lib/programs/workloads.js";
import type { InstructionKind, StaticInstruction } from "../../../kernel-lib/model/events.js";
import type { Loop } from "../../../kernel-lib/model/loops.js";
import { readUserFile } from "../../../kernel-lib/base/user-files.js";
import { batchOf, type Executed, sourceOf } from "../../support/events.js";

/** Runs its parts `count` times, with `padding` instructions before them, inline or in a function of its own. */
interface Source {
  count: number;
  padding: number;
  isCalled: boolean;
  /** Whether it is entered by a jump to its end, as compilers rotate loops. */
  isRotated: boolean;
  parts: Source[];
}

interface Shape {
  instructions: number;
  iterations: number;
  executions: number;
  inner: Shape[];
}

class Tracer {
  stream: Executed[] = [];
  #text = new Map<number, StaticInstruction>();
  #homes = new Map<Source, number>();
  pc = 4;

  run(kind: InstructionKind = "intAlu", next = this.pc + 4) {
    const { pc } = this;
    if (!this.#text.has(pc)) this.#text.set(pc, { pc, bytes: 4, kind, destination: 0, sources: [], accessBytes: 0 });
    this.stream.push({ instruction: this.#text.get(pc)!, address: 0, next });
    this.pc = next;
  }

  homeOf(source: Source) {
    if (!this.#homes.has(source)) this.#homes.set(source, 0x100000 * (this.#homes.size + 1));
    return this.#homes.get(source)!;
  }
}

const sizeOf = ({ padding, parts }: Source): number =>
  2 + padding + parts.reduce((size, part) => size + (part.isCalled ? 1 : sizeOf(part)), 0);

const emptyShape = ({ parts }: Source): Shape => ({
  instructions: 0,
  iterations: 0,
  executions: 0,
  inner: parts.map(emptyShape),
});

function execute(source: Source, tracer: Tracer, shape: Shape) {
  const returnAddress = tracer.pc + 4;
  if (source.isCalled) tracer.run("call", tracer.homeOf(source));
  const top = tracer.pc + 4;
  const latch = tracer.pc + 4 * (sizeOf(source) - 1);
  if (source.isRotated) tracer.run("jump", latch);
  else tracer.run();

  const start = tracer.stream.length;
  if (source.isRotated) tracer.run("branch", top);
  for (let left = source.count; left > 0; left--) {
    for (let index = 0; index < source.padding; index++) tracer.run();
    source.parts.forEach((part, index) => execute(part, tracer, shape.inner[index]));
    tracer.run("branch", left > 1 ? top : latch + 4);
  }
  shape.instructions += tracer.stream.length - start;
  shape.iterations += source.count + Number(source.isRotated);
  shape.executions++;
  if (source.isCalled) tracer.run("return", returnAddress);
}

function profile(stream: Executed[], piece: number) {
  const profiler = new LoopProfiler(stream.length);
  const source = sourceOf(batchOf(stream), { piece });
  for (let batch; (batch = source.read(Infinity));) profiler.consume(batch);
  return profiler.finish();
}

const flags = { isCalled: fc.boolean(), isRotated: fc.boolean() };
const leaf = fc.record({
  ...flags,
  count: fc.integer({ min: 40, max: 60 }),
  padding: fc.integer({ min: 30, max: 50 }),
  parts: fc.constant([]),
});
const around = (part: fc.Arbitrary<Source>) =>
  fc.record({
    ...flags,
    count: fc.integer({ min: 2, max: 3 }),
    padding: fc.nat(30),
    parts: fc.array(part, { minLength: 1, maxLength: 2 }),
  });
const nests = around(fc.oneof(leaf, around(leaf)));

function trace(source: Source) {
  const [tracer, shape] = [new Tracer(), emptyShape(source)];
  execute(source, tracer, shape);
  tracer.run("jump");
  return { stream: tracer.stream, shape };
}

test("any nest of plain, rotated and called loops is found as it was made", () => {
  const expectShape = (loop: Loop, shape: Shape) => {
    expect([loop.iterations, loop.starts.length, loop.inner.length]).toEqual([
      shape.iterations,
      shape.executions,
      shape.inner.length,
    ]);
    // An execution is timed from the start of the straight code that falls into its head.
    expect(loop.instructions).toBeGreaterThanOrEqual(shape.instructions);
    expect(loop.instructions).toBeLessThanOrEqual(shape.instructions + 63 * shape.executions);
    loop.inner.forEach((inner, index) => expectShape(inner, shape.inner[index]));
  };
  fc.assert(
    fc.property(nests, (source) => {
      const { stream, shape } = trace(source);
      const { outermost } = profile(stream, 10_000);
      expect(outermost).toHaveLength(1);
      expectShape(outermost[0], shape);
    }),
    { numRuns: 60 },
  );
});

test("the profile does not depend on where batches end", () => {
  fc.assert(
    fc.property(nests, fc.integer({ min: 7, max: 500 }), (source, piece) => {
      const { stream } = trace(source);
      expect(profile(stream, piece)).toEqual(profile(stream, Infinity));
    }),
    { numRuns: 10 },
  );
});

test("recursion 50,000 calls deep is one loop, cut down to its last 1%", () => {
  const [tracer, depth] = [new Tracer(), 50_000];
  tracer.run("call", 100);
  for (let level = 1; level < depth; level++) {
    tracer.run("branch");
    tracer.run("call", 100);
  }
  tracer.run("branch", 108);
  for (let level = 1; level <= depth; level++) tracer.run("return", level < depth ? 108 : 8);
  const [recursion, ...others] = profile(tracer.stream, 10_000).outermost;
  expect(others).toEqual([]);
  expect(recursion).toMatchObject({ kind: "recursion", address: 100, iterations: depth, inner: [] });
  const gaps = Array.from(recursion.cuts.subarray(1), (cut, index) => cut - recursion.cuts[index]);
  expect(Math.min(...gaps)).toBeGreaterThanOrEqual(1000);
  expect(Math.max(...gaps)).toBeLessThan(1000 + 0.01 * tracer.stream.length);
});

test("a damaged symbol table costs only the names", () => {
  const file = readUserFile(workload("lz").path);
  const entry = Number(file.readBigUInt64LE(24));
  expect([entry, entry + 4, 2].map(addressNamer(file))).toEqual(["_start", "_start+0x4", "0x2"]);
  const tableStart = Number(file.readBigUInt64LE(40));
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: tableStart, max: file.length - 1 }), fc.nat(255)), { size: "large" }),
      (changes) => {
        const damaged = Buffer.from(file);
        for (const [place, byte] of changes) damaged[place] = byte;
        expect(addressNamer(damaged)(entry)).toBeTypeOf("string");
      },
    ),
  );
});
