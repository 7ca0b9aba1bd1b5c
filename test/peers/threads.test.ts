import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { run } from "../support/simulator.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { compile, CROSS_SYSROOT, expectSameAsQemu, gcc, qemu, simulator, sourceOf } from "./toolchain.js";

describe("a program with POSIX threads", () => {
  let path: string;
  beforeAll(() => void (path = compile("threads")));
  const resultsOf = (stdout: string) => stdout.match(/(?<= = )\S+/g)?.map(Number);

  it.each(["locks", "timeouts", "futexes", "signals", "pipes", "outliving"])("handles %s as under qemu", (topic) => {
    const { exitCode, stdout } = expectSameAsQemu(path, { args: [topic], mode: "skip" });
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining("\n")]);
  });

  it("runs the same instructions whether it is read, skipped or kept", () => {
    const modes = ["read", "skip, all translated", "skip, kept"] as const;
    const [first, ...others] = modes.map((mode) => run(readFileSync(path), { args: ["locks"], mode }));
    for (const other of others) expect(other).toEqual(first);
  });

  it.each([
    ["exit", 9],
    ["kill", 143],
  ])("is ended by one thread's %s, as under qemu", (topic, exitCode) => {
    expect([simulator, qemu].map((runner) => runner(path, { args: [topic] }).exitCode)).toEqual([exitCode, exitCode]);
  });

  // qemu has no robust lists, and tells of the host's processors.
  it("hands on the robust locks of a thread that has died", () => {
    expect(resultsOf(simulator(path, { args: ["robust"] }).stdout)).toEqual([1, 1, 0, 1, 0]);
  });

  it.each([
    [1, 0],
    [70, 2],
  ])("is told of %i processors, and asking for the third leaves it on number %i", (cpus, pinned) => {
    expect(resultsOf(simulator(path, { args: ["processors"], cpus }).stdout)).toEqual([cpus, cpus, cpus, pinned]);
  });

  it("is told of a deadlock, and what each thread waits for", () => {
    expect(simulator(path, { args: ["deadlock"] })).toMatchObject({
      exitCode: 159,
      stderr: expect.stringContaining("deadlock: all 3 threads wait: 1 for a signal, 2 for another thread (futex)"),
    });
  });

  it("is told why it cannot have another thread", () => {
    const warnings: string[] = [];
    expect(simulator(path, { args: ["crowd"], onWarning: (message) => warnings.push(message) }).exitCode).toBe(3);
    expect(warnings).toEqual([expect.stringContaining("no room for another thread's stack")]);
  });
});

it("a dynamic C++ program with std::thread and four OpenMP threads prints what it does under qemu", () => {
  const path = gcc("parallel", ["-O1", "-fopenmp", sourceOf("parallel.cc")], {}, "g++");
  const theirs = qemu(path, { sysroot: CROSS_SYSROOT, environment: { OMP_NUM_THREADS: "4" } });
  expect(theirs).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("team of 4") });
  expect(simulator(path, { sysroot: CROSS_SYSROOT, cpus: 4 })).toEqual(theirs);
});

// Building Go's runtime is slow, so this runs only by hand.
it.runIf(process.env.PHASELAB_GO)("a Go program prints what it does under qemu", () => {
  const path = join(temporaryFolder(), "goroutines");
  const env = { ...process.env, GOOS: "linux", GOARCH: "riscv64", CGO_ENABLED: "0" };
  execFileSync(process.env.PHASELAB_GO as string, ["build", "-o", path, sourceOf("goroutines.go")], { env });
  for (const cpus of [1, 4]) expect(expectSameAsQemu(path, { cpus }).exitCode).toBe(0);
});
