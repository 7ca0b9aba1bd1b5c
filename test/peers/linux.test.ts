import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { startPhaselab } from "../support/child-process.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { compile, CROSS_SYSROOT, expectSameAsQemu, simulator } from "./toolchain.js";

describe.each([
  { kind: "static", flags: ["-static"], sysroot: undefined },
  { kind: "dynamic", flags: [], sysroot: CROSS_SYSROOT },
])("a $kind program", ({ flags, sysroot }) => {
  let path: string;
  beforeAll(() => void (path = compile("process", flags)));

  it.each(["signals", "faults", "timers", "pipes", "temporary", "itself", "rarities"])(
    "handles %s as under qemu",
    (topic) => {
      for (const mode of sysroot ? (["read"] as const) : (["skip", "read, all translated"] as const))
        expect(expectSameAsQemu(path, { args: [topic], sysroot, mode })).toMatchObject({ exitCode: 0, stderr: "" });
    },
  );

  it("has no network and one processor, and is stopped when it waits for nobody", () => {
    const { exitCode, stdout, stderr } = simulator(path, { args: ["alone"], sysroot });
    expect(stdout.match(/(?<= = ).*/g)).toEqual(["-1 EAFNOSUPPORT", "1 ", "1 "]);
    expect([exitCode, stderr]).toEqual([
      159,
      expect.stringContaining("deadlock: the program waits to read an empty pipe"),
    ]);
  });
});

it("random sequences of calls give what they do under qemu", () => {
  const path = compile("calls");
  for (let seed = 1; seed <= 40; seed++)
    expect(expectSameAsQemu(path, { args: [String(seed)], mode: "skip" }).exitCode).toBe(0);
});

it("a file as input can be read twice, and a program that tries that with a pipe is told of", async () => {
  const path = compile("process");
  const file = join(temporaryFolder({ numbers: "1 2 3" }), "numbers");
  const fromFile = await startPhaselab(["exec", path, "--stdin", file, "--", "twice"]).finished;
  expect(fromFile).toMatchObject({ stdout: "6\n", stderr: "" });
  const fromPipe = await startPhaselab(["exec", path, "--", "twice"], { input: "1 2 3" }).finished;
  expect(fromPipe).toMatchObject({ stdout: "3\n", stderr: expect.stringContaining("--stdin") });
});
