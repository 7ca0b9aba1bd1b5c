import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { record, sampleLive, workload } from "../../kernel-lib/index.js";
import { exportVectors } from "../../kernel-lib/entry-points/formats.js";
import { smarts } from "../../kernel-lib/entry-points/samplers.js";
import { Store } from "../../kernel-lib/store/store.js";
import { built, startPhaselab } from "../support/child-process.js";
import { countdown, programOf, useEmptyStore } from "../support/programs.js";

const SIMULATE = ["simulate", "blocksort", "--machine", "ar-1", "--json"];

test.each([
  ["SIGINT", 1, 130, "interrupted; finished simulations are kept", false],
  ["SIGINT", 2, 130, "interrupted; finished simulations are kept", false],
  ["SIGTERM", 1, null, "stopped by SIGTERM; finished simulations are kept", false],
  ["SIGKILL", 1, null, "", true],
  ["SIGKILL", 2, null, "", true],
] as const)(
  "%s in a recording on %i workers loses that alone",
  async (signal, workers, status, message, leavesDraft) => {
    const store = useEmptyStore();
    vi.stubEnv("PHASELAB_WORKERS", String(workers));
    const { path } = programOf(countdown(250_000_000), "long");
    await record(workload("sdot", { scale: "tiny" }));
    const earlier = store.entries().map((entry) => [entry, readFileSync(entry)] as const);
    const draftsNow = () => store.entries().filter((name) => /(recording|leg)-\w+\.entry\..*draft$/.test(name));

    const { child, finished } = startPhaselab(["simulate", path, "--json"], { input: "" });
    await vi.waitFor(() => expect(draftsNow()).not.toEqual([]), { timeout: 100_000, interval: 10 });
    child.kill(signal);
    expect(await finished).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
    expect(draftsNow().length > 0).toBe(leavesDraft);
    for (const [entry, bytes] of earlier) expect(readFileSync(entry)).toEqual(bytes);
    if (!leavesDraft) return;

    const again = await startPhaselab(["simulate", path, "--json"], { input: "" }).finished;
    expect(again.stderr).toContain("an earlier recording of long on simplescalar was killed before it finished");
    expect(JSON.parse(again.stdout).instructions).toBeGreaterThan(300_000_000);
    expect(draftsNow()).toEqual([]);
  },
);

test("a store with no more room says so, keeps what it had, and leaves no draft", async () => {
  const store = useEmptyStore();
  // A limit on the size of files fails a write as a full disk does, and needs no root.
  const limited = ["-c", 'ulimit -f 100; exec "$@"', "sh", process.execPath, fileURLToPath(built("cli/main.js"))];
  const child = spawn("/bin/sh", [...limited, ...SIMULATE], { stdio: ["ignore", "ignore", "pipe"] });
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  expect([status, stderr.join("").trim().split("\n").at(-1)]).toEqual([
    1,
    expect.stringMatching(
      /^phaselab: .*: the store has no more room \(EFBIG.* Finished simulations are kept; make room/,
    ),
  ]);
  expect(store.entries()).toEqual([expect.stringMatching(/outcome-\w+\.entry$/)]);
});

test("a program past the limit on length is refused before any work on it", async () => {
  const store = useEmptyStore();
  const program = programOf(countdown(10), "vast");
  await sampleLive(program, "ar-1", smarts());
  const [key] = /outcome-\w+/.exec(store.entries()[0])!;
  new Store().write(key, { ...(new Store().read(key) as object), instructions: 1e12 + 1 });
  const uses = [
    () => record(program),
    () => sampleLive(program, "ar-1", smarts()),
    () => exportVectors(program, "out"),
  ];
  for (const use of uses)
    await expect(use()).rejects.toThrow("vast: runs 1,000,000,000,001 instructions, and at most 1,000,000,000,000");
  expect(store.entries()).toHaveLength(1);
});
