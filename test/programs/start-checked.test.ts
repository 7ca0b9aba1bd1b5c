import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { program } from "../../kernel-lib/index.js";
import { champsimTrace, exportTrace } from "../../kernel-lib/entry-points/formats.js";
import { takeSnapshot } from "../../kernel-lib/programs/fingerprint.js";
import { startChecked } from "../../kernel-lib/programs/start-checked.js";
import { withProcess } from "../../kernel-lib/programs/start.js";
import { addi, bne, DATA, executable, exit, li, sw, systemCall, x } from "../support/assembler.js";
import { countdown, programOf } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const [OPENAT, HERE, SPIN] = [56, -100, 5000];
const spin = (label: string) => [li(x.t0, SPIN), label, addi(x.t0, x.t0, -1), bne(x.t0, x.zero, label)];

/** Spins, opens a path of up to three characters, and spins again. */
const opener = (path: string) =>
  executable(
    [li(x.t0, DATA), li(x.t1, Buffer.from(path.padEnd(4, "\0")).readUInt32LE()), sw(x.t1, x.t0, 0)],
    spin("before"),
    systemCall(OPENAT, HERE, DATA, 0),
    spin("after"),
    exit(0),
  );

const MOMENTS = { "before it starts": -1, "before it looks": SPIN, "after it has looked": 3 * SPIN };

/** Runs a program that opens `path` in the folder d, with `change` made at that moment. */
async function runWith(path: string, access: "read" | "write", moment: number, change) {
  const root = temporaryFolder({ opener: opener(path), "d/a": "one", "d/b": "two" });
  const at = (name: string) => join(root, name);
  symlinkSync("a", at("d/l"));
  const made = { ...program(at("opener"), { [access]: [at("d")], stdin: Buffer.from("in") }), workingDirectory: root };
  const snapshot = takeSnapshot(made, "");
  // File times move only every few milliseconds.
  await sleep(20);
  if (moment < 0) change(at, made);
  return withProcess(startChecked(snapshot), (running) => {
    if (running.skip(Math.max(0, moment)) > 0) change(at, made);
    running.skip(Infinity);
    return running.exitCode;
  });
}

const CHANGES: [string, string, (at) => void][] = [
  ["a file gets other bytes", "d/a", (at) => writeFileSync(at("d/a"), "ONE")],
  ["a file goes", "d/a", (at) => rmSync(at("d/a"))],
  ["a file is replaced", "d/a", (at) => renameSync(at("d/b"), at("d/a"))],
  ["a link leads elsewhere", "d/l", (at) => (rmSync(at("d/l")), symlinkSync("b", at("d/l")))],
  ["a link's file changes", "d/l", (at) => writeFileSync(at("d/a"), "ONE")],
];
const ADDITIONS: typeof CHANGES = [
  ["a missing file appears", "d/c", (at) => writeFileSync(at("d/c"), "")],
  ["a folder that it opens gains an entry", "d", (at) => mkdirSync(at("d/new"))],
];

test.each(CHANGES)("a run fails if %s, whenever that is", async (_, path, change) => {
  for (const moment of Object.values(MOMENTS))
    await expect(runWith(path, "read", moment, change)).rejects.toThrow(/^opener: .*\/d\/\w has changed since/);
});

test.each(ADDITIONS)("it fails if %s before it looks, and not after", async (_, path, change) => {
  await expect(runWith(path, "read", MOMENTS["before it looks"], change)).rejects.toThrow("has changed since");
  expect(await runWith(path, "read", MOMENTS["after it has looked"], change)).toBe(0);
});

test("it fails if a file is changed and put back while it has it open", async () => {
  const change = (at) => ["ONE", "one"].forEach((text) => writeFileSync(at("d/a"), text));
  await expect(runWith("d/a", "read", MOMENTS["after it has looked"], change)).rejects.toThrow("has changed since");
});

test("files that it never looks at may change, as a log beside its input does", async () => {
  const change = (at) => ["d/b", "d/log"].forEach((name) => writeFileSync(at(name), "more"));
  for (const moment of Object.values(MOMENTS)) expect(await runWith("d/a", "read", moment, change)).toBe(0);
});

test.each([...CHANGES, ...ADDITIONS])(
  "in a writable folder, it matters that %s only before the copy",
  async (_, path, change) => {
    await expect(runWith(path, "write", MOMENTS["before it starts"], change)).rejects.toThrow("has changed since");
    expect(await runWith(path, "write", MOMENTS["before it looks"], change)).toBe(0);
  },
);

test.each([
  ["executable", (at) => writeFileSync(at("opener"), countdown(1))],
  ["input", (_, made) => made.stdin.fill(0)],
])("another %s is refused at the start, and does not reach a run that has started", async (_, change) => {
  await expect(runWith("d/a", "read", MOMENTS["before it starts"], change)).rejects.toThrow("have changed since");
  expect(await runWith("d/a", "read", MOMENTS["before it looks"], change)).toBe(0);
});

test("a trace is checked at its start and at its end", async () => {
  const path = join(temporaryFolder(), "trace");
  await exportTrace(programOf(countdown(100)), path);
  const snapshot = takeSnapshot(champsimTrace(path), "");
  await sleep(20);
  const running = startChecked(snapshot);
  writeFileSync(path, readFileSync(path).subarray(64));
  expect(() => running.close()).toThrow(`${path} has changed since`);
  expect(() => startChecked(snapshot)).toThrow(`${path} has changed since`);
});
