import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { machine } from "phaselab";
import { findPeer } from "./find-peer.js";
import { timeChild } from "./time-child.js";

const PAGE_BYTES = 4096;
/** A run serves for all of ours that start this soon after it, or the peer would take as long as the suite. */
const FRESH_MILLISECONDS = 10_000;

/** Our machine's caches and TLBs. They are sim-outorder's defaults, but not sim-cache's. */
function memoryFlags() {
  const { l1i, l1d, l2, itlb, dtlb } = machine("simplescalar");
  const cache = (name, { bytes, lineBytes, ways }) => `${name}:${bytes / lineBytes / ways}:${lineBytes}:${ways}:l`;
  const tlb = (name, { entries, ways }) => `${name}:${entries / ways}:${PAGE_BYTES}:${ways}:l`;
  return Object.entries({
    "-cache:il1": cache("il1", l1i),
    "-cache:dl1": cache("dl1", l1d),
    "-cache:dl2": cache("ul2", l2),
    "-cache:il2": "dl2",
    "-tlb:itlb": tlb("itlb", itlb),
    "-tlb:dtlb": tlb("dtlb", dtlb),
  }).flat();
}

/** Of SimpleScalar's Alpha tests only anagram is long enough to time: the others end within a million instructions. */
function runAnagram(path, tests, ...flags) {
  const { stdout, stderr, seconds } = timeChild([path, ...memoryFlags(), ...flags, "bin/anagram", "inputs/words"], {
    cwd: tests,
    input: readFileSync(join(tests, "inputs/input.txt")),
  });
  const count = /^sim_num_insn +(\d+)/m.exec(stderr);
  if (count === null) throw new Error(`${path}: printed no instruction count\n${stderr}`);
  return { stdout, seconds, instructions: Number(count[1]) };
}

function checkedRun(path, tests) {
  const { stdout, seconds, instructions } = runAnagram(path, tests);
  if (stdout !== readFileSync(join(tests, "outputs/anagram.progout"), "utf8"))
    throw new Error(`${path}: anagram's output is not that in ${tests}/outputs`);
  return { seconds, instructions, endedAt: performance.now() };
}

/** A function that gives a recent run of one of SimpleScalar's simulators, or undefined if it or its tests are missing. */
export function simplescalar(name) {
  const path = findPeer(name);
  if (path === undefined) return undefined;
  const tests = process.env.PHASELAB_ALPHA_TESTS ?? join(dirname(path), "tests-alpha");
  if (!existsSync(join(tests, "bin/anagram"))) {
    console.log(
      `${name} is left out: ${tests} has no bin/anagram. Set PHASELAB_ALPHA_TESTS to its tests-alpha folder.`,
    );
    return undefined;
  }

  let latest = checkedRun(path, tests);
  const startUp = runAnagram(path, tests, "-max:inst", "1").seconds / latest.seconds;
  console.log(
    `${name} runs Alpha code, so we compare instructions per second on the same machine configuration, not the same ` +
      `programs.\n  It runs its own anagram test, of ${(latest.instructions / 1e6).toFixed(0)} million instructions; ` +
      `start-up is ${(100 * startUp).toFixed(1)}% of its time.`,
  );
  let latestRound = 0;
  return (_program, round) => {
    if (round !== latestRound || performance.now() - latest.endedAt > FRESH_MILLISECONDS)
      [latest, latestRound] = [checkedRun(path, tests), round];
    return latest;
  };
}
