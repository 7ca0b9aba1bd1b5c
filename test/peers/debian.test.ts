// The Debian suite, from the archive that apt is set up with.
import { execFileSync, spawnSync } from "node:child_process";
import fc from "fast-check";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { compareVersions } from "../../kernel-lib/programs/debian/install/versions.js";
import { startProcess, withProcess } from "../../kernel-lib/programs/start.js";
import { record, workload, workloadNames } from "../../kernel-lib/index.js";
import { setInputListener } from "../../kernel-lib/experiments/provenance.js";
import { lengthOf, restOf, snapshotOf } from "../snapshots/support.js";
import { built } from "../support/child-process.js";
import { timeless, underQemu } from "../support/debian.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { expectSameAsQemu, qemu } from "./toolchain.js";

/** By hand, the longer ones can be compared too. */
const SCALE = (process.env.PHASELAB_DEBIAN_SCALE ?? "tiny") as "tiny";
const phaselab = (...args: string[]) =>
  execFileSync(process.execPath, [fileURLToPath(built("cli/main.js")), ...args], { encoding: "utf8", stdio: "pipe" });

beforeAll(() => void phaselab("suite", "install"), 600_000);

it.each(workloadNames("debian"))("%s prints what it prints under qemu", (name) => {
  const made = workload(name, { scale: SCALE });
  const { command, ...options } = underQemu(made, temporaryFolder());
  const theirs = spawnSync(command[0], command.slice(1), { ...options, encoding: "latin1", maxBuffer: Infinity });

  const ours = { stdout: "", stderr: "", warnings: "" };
  const sink = (stream: keyof typeof ours) => (bytes: Uint8Array | string) =>
    (ours[stream] += Buffer.from(bytes).toString("latin1"));
  const streams = { stdout: sink("stdout"), stderr: sink("stderr"), onWarning: sink("warnings") };
  const exitCode = withProcess(startProcess(made, streams), (running) => (running.skip(Infinity), running.exitCode));
  expect([exitCode, theirs.status], ours.stderr + theirs.stderr).toEqual([0, 0]);
  for (const stream of ["stdout", "stderr"] as const) expect(timeless(ours[stream])).toBe(timeless(theirs[stream]));
  expect(ours.warnings).toBe("");
  expect(ours.stdout.length).toBeGreaterThan(10);
});

it.each(workloadNames("debian"))("%s goes on under qemu from three places, and prints the rest", async (name) => {
  const made = workload(name, { scale: SCALE });
  const length = lengthOf(made);
  for (const at of [0.01, 0.5, 0.9].map((share) => Math.floor(share * length))) {
    const { path } = await snapshotOf(made, { at });
    const rest = restOf(made, at);
    expect(qemu(path), `at ${at}`).toEqual(rest);
    if (at < length / 2) expect(rest.stdout).not.toBe("");
  }
});

it("xz compresses on two threads as under qemu", () => {
  const { path, sysroot } = workload("debian/xz", { scale: "tiny" });
  const input = Array.from({ length: 20_000 }, (_, number) => number ** 2).join(" ");
  const args = ["-T2", "-0", "--block-size=50k"];
  expect(expectSameAsQemu(path, { args, input, sysroot, mode: "skip" })).toMatchObject({ exitCode: 0, stderr: "" });
});

it("a recording notes its packages, and differs by seed", async () => {
  const noted: object[] = [];
  setInputListener((input) => noted.push(input));
  const [first, second] = [1, 2].map((seed) => workload("debian/bzip2", { scale: "tiny", seed }));
  const runs = [await record(first), await record(second)];
  expect(runs[0].truth.instructions).not.toBe(runs[1].truth.instructions);
  const { packages } = JSON.parse(phaselab("suite", "list", "--json")).programs[1];
  for (const { name, version, sha256 } of packages)
    expect(noted).toContainEqual({ kind: "package", name, version, sha256 });
  expect(JSON.parse(phaselab("simulate", "debian/bzip2", "--json", "--", "tiny", "2")).cycles).toBe(
    runs[1].truth.cycles,
  );
});

it("a long name is the same program, with another input at ref alone", () => {
  const both = (scale) => ["debian/perl", "debian/perl-long"].map((name) => workload(name, { scale }));
  const [tiny, tinyLong] = both("tiny");
  expect(tinyLong).toEqual({ ...tiny, name: "debian/perl-long" });
  const [ref, long] = both("ref").map(({ sysroot, startingFiles }) => statSync(`${sysroot}${startingFiles}/mail`).size);
  expect(long / ref).toBeGreaterThan(7);
  expect(() => workload("debian/gcc-long")).toThrow("debian/perl-long");
});

it("a program takes arguments of the user's own", () => {
  expect(phaselab("exec", "debian/perl", "--", "-e", "use POSIX; print floor(7.5)")).toBe("7");
});

it("versions are in dpkg's order", () => {
  const version = fc.stringMatching(/^([12]:)?[019][019a.+~]{0,3}(-[019b.+~]{1,3})?$/);
  const sameOrder = fc.property(version, version, (a, b) => {
    const relation = ["lt", "eq", "gt"][Math.sign(compareVersions(a, b)) + 1];
    expect(spawnSync("dpkg", ["--compare-versions", a, relation, b]).status).toBe(0);
  });
  fc.assert(sameOrder, { seed: 1, numRuns: 300 });
});
