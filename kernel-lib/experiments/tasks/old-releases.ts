// In version 1 of a Slurm task file, inputs held programs and whole runs, and fingerprints were listed apart.
import { isDeepStrictEqual } from "node:util";
import type { Job } from "../../executors/job.js";
import type { HlsProfile } from "../../hls/profile.js";
import type { Program } from "../../programs/program.js";
import type { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { hashOfProfile } from "./hls.js";
import { keyOf, titleOf } from "./task.js";
import { type TrialInput, trialTask } from "./trial.js";

interface Seen {
  program: Program;
  fingerprint: string;
}

interface File {
  jobs: (Omit<Job, "title"> & {
    input: {
      program?: Program;
      profile?: HlsProfile;
      run?: Seen & { machine: Machine; recording: { instructions: number } };
    };
  })[];
  programs: Seen[];
}

export function upgradeJobs(file: object, { folder: ignored }: Store): Job[] {
  const { jobs, programs } = file as File;
  return jobs.map(({ input: { program, run, ...rest }, ...job }) => {
    const seen = run ?? programs.find((one) => isDeepStrictEqual(one.program, program));
    const input = {
      instructions: job.instructions,
      ...rest,
      ...(seen && { snapshot: { program: seen.program, fingerprint: seen.fingerprint, ignored } }),
      ...(run && { machine: run.machine, length: run.recording.instructions }),
      ...(rest.profile && { profileHash: hashOfProfile(rest.profile) }),
    };
    const upgraded = run ? withSeedsAsGiven(input as object as TrialInput, job.key) : input;
    return { ...job, input: upgraded, title: titleOf({ name: job.task }, input) };
  });
}

/** The input had the list, even where the key had their number. */
function withSeedsAsGiven(input: TrialInput, key: string): TrialInput {
  return keyOf(trialTask, input) === key ? input : { ...input, seeds: (input.seeds as number[]).length };
}
