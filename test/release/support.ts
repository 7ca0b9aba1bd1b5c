import { cpSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { temporaryFolder } from "../support/temporary-folder.js";

/** What a release wrote. None of it is ever written again. */
function releaseAt(commit: string) {
  const path = (file: string) => fileURLToPath(new URL(`${commit}/${file}`, import.meta.url));
  const text = (file: string) => readFileSync(path(file), "utf8");
  return {
    commit,
    path,
    json: (file: string) => JSON.parse(text(file)),
    lines: (file: string) => text(file).split("\n").slice(0, -1),
    copyOf(folder: string) {
      const copy = temporaryFolder();
      cpSync(path(folder), copy, { recursive: true });
      return copy;
    },
  };
}

const LATER_KEYS = [
  "storeSets",
  "l3Misses",
  "memoryReads",
  "prefetches",
  "usefulPrefetches",
  "latePrefetches",
  "heldLoads",
];

const isLater = (key: string) => LATER_KEYS.includes(key) || key.endsWith("Mpki");

/** Without the part and the counts that CPI stacks have gained, and the rates that `simulate` has. */
const asReleased = (answers) => JSON.parse(JSON.stringify(answers, (key, part) => (isLater(key) ? undefined : part)));

const withoutAssisted = (trials) => trials.filter(({ method }) => method !== "assisted");

export const FIRST_RELEASE = {
  ...releaseAt("4da4753"),
  /**
   * Without the two things that are made anew: the assisted sampler's trials, as the release's intervals were too
   * narrow, and the CPI stack, which the release did not have.
   */
  uncorrected: (answers) => ({
    ...answers,
    command: { ...asReleased(answers.command), cpiStack: undefined },
    trials: withoutAssisted(answers.trials),
  }),
  /** The kinds of the entries that today's code adds to the release's store, and of those that it no longer reads. */
  entries: { added: ["cpiStack", "trial"], superseded: ["trial"] },
  supersededTasks: [] as number[],
  jobEntries: 8,
  studyOutputs: 4,
  studySummary: [],
};

const CORRECTED = ["livePoints", ...Array(4).fill("pointTiming"), "trial"];

export const SECOND_RELEASE = {
  ...releaseAt("55d3be6"),
  /** Without its sweep, whose draws could pass over a rare phase, and the assisted sampler, whose intervals were too narrow. */
  uncorrected: (answers) => asReleased({ ...answers, sweep: undefined, trials: withoutAssisted(answers.trials) }),
  entries: { added: CORRECTED, superseded: CORRECTED },
  /** Of its Slurm job, those that ask for a result that has been corrected. */
  supersededTasks: [1],
  jobEntries: 13,
  studyOutputs: 7,
  studySummary: ["Is a sample enough?", "<strong>close</strong>"],
};

export const RELEASES = [FIRST_RELEASE, SECOND_RELEASE];

export const QUESTIONS = fileURLToPath(new URL("questions.js", import.meta.url));

export const untimed = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (key, part) => (key === "seconds" ? undefined : part)));
