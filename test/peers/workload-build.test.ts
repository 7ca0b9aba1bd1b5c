import { execFileSync, spawnSync, type SpawnSyncReturns } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";

interface Workload {
  name: string;
  executable: string;
  args: string[];
}

const folder = fileURLToPath(new URL("../../data/workloads", import.meta.url));
const { workloads } = JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8")) as { workloads: Workload[] };
const executables = [...new Set(workloads.map(({ executable }) => executable))].sort();

function runInQemu(executable: string, args: string[]): SpawnSyncReturns<string> {
  const result = spawnSync("qemu-riscv64", [join(folder, "bin", executable), ...args], { encoding: "utf8" });
  if (result.error) throw result.error;
  return result;
}

function checksumOf({ executable, args }: Workload, ...seed: string[]): string {
  const result = runInQemu(executable, [...args, "tiny", ...seed]);
  expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/\nchecksum [0-9a-f]{16}\n$/) });
  return result.stdout.trim().slice(-16);
}

function expectUsage(executable: string, args: string[]): void {
  expect(runInQemu(executable, args), `${executable} ${args.join(" ")}`).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(new RegExp(`^usage: ${executable} .*\\n$`)),
  });
}

describe("the committed executables", () => {
  it("are those that the manifest lists", () => {
    expect(readdirSync(join(folder, "bin")).sort()).toEqual(executables);
  });

  it("are rebuilt byte for byte", () => {
    const rebuilt = mkdtempSync(join(tmpdir(), "phaselab-workloads-"));
    onTestFinished(() => rmSync(rebuilt, { recursive: true }));
    execFileSync("make", ["-C", folder, `BIN=${rebuilt}`], { cwd: rebuilt, stdio: "pipe" });

    expect(readdirSync(rebuilt).sort()).toEqual(executables);
    const changed = executables.filter(
      (name) => !readFileSync(join(rebuilt, name)).equals(readFileSync(join(folder, "bin", name))),
    );
    expect(changed).toEqual([]);
  });
});

describe.each(workloads)("$name", (workload) => {
  it("passes its own check with a different checksum for each seed", () => {
    const seeds = ["0", "1", "2", "3", "18446744073709551615"];
    expect(new Set(seeds.map((seed) => checksumOf(workload, seed))).size).toBe(seeds.length);
  });

  it("takes 1 as its default seed", () => {
    expect(checksumOf(workload)).toBe(checksumOf(workload, "1"));
  });

  it("answers a bad scale or seed with a usage line", () => {
    const badSeeds = ["", "-1", "1x", "18446744073709551616"].map((seed) => ["tiny", seed]);
    for (const args of [[], ["huge"], ["tiny", "1", "extra"], ...badSeeds]) {
      expectUsage(workload.executable, [...workload.args, ...args]);
    }
  });
});

it("stream answers a missing or unknown loop with a usage line", () => {
  expectUsage("stream", []);
  expectUsage("stream", ["tiny"]);
  for (const loops of ["", "daxpy", "sdot+", "+sdot", "sdot+ssum1+sfill"]) expectUsage("stream", [loops, "tiny"]);
});
