import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./test/support/slowest-first.js";

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

const files = readdirSync(pathOf("test"), { recursive: true })
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => `test/${name.replaceAll("\\", "/")}`);
const isPeer = (file) => file.startsWith("test/peers/");
const mocks = (file) => /\bvi\.(mock|doMock)\(/.test(readFileSync(pathOf(file), "utf8"));

/**
 * Tests name the sources, and get what was built from them, loaded by Node itself. Through Vitest's loader each use of
 * an import is a call, which doubles the time of a simulation's JavaScript.
 */
const ON_THE_BUILD = {
  alias: [{ find: /^(\.\.\/)+kernel-lib\//, replacement: pathOf("dist/") }],
  server: { deps: { external: [/\/dist\//] } },
};

/**
 * Simulations make much short-lived garbage, and V8 takes an address space of 2 GB for a shortage of memory unless the
 * heap's limit is far larger. Every core is busy, so helper threads would only add to the work.
 */
const COLLECTOR_FLAGS = [
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
  "--max-old-space-size=8192",
  "--single-threaded-gc",
];

/** A module can be mocked only in Vitest's loader, so files that do so get the sources, and a process each. */
function projectsOf(name, include, { isolate, ...options }) {
  const shared = { setupFiles: ["test/support/setup.ts"], execArgv: COLLECTOR_FLAGS, ...options };
  return [
    { test: { ...shared, ...ON_THE_BUILD, name, include: include.filter((file) => !mocks(file)), isolate } },
    { test: { ...shared, name: `${name}-mocked`, include: include.filter(mocks) } },
  ];
}

// The timeouts only end a hang, so they leave room for a slow computer.
const timeouts = (milliseconds) => ({ testTimeout: milliseconds, hookTimeout: milliseconds });

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small machine is half of them.
    maxWorkers: Math.min(availableParallelism(), 8),
    globalSetup: ["test/support/fresh-build.ts", "test/support/temporary-store.ts"],
    sequence: { sequencer: SlowestFirst },
    projects: [
      // Files follow each other in one process, which loads and optimises the library once.
      ...projectsOf(
        "unit",
        files.filter((file) => !isPeer(file)),
        { ...timeouts(300_000), isolate: false },
      ),
      ...projectsOf("peers", files.filter(isPeer), { ...timeouts(1_200_000), isolate: true, maxConcurrency: 2 }),
    ],
  },
});
