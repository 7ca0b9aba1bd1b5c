import { InputError } from "../../base/input-error.js";
import { programsNamed } from "../../programs/program-named.js";
import type { Program } from "../../programs/program.js";
import type { PublishedOrigin } from "../../programs/published.js";
import { type Scale, workload, workloadNames } from "../../programs/workloads.js";
import { partPath, plannedPaper, readPart, recordingPlan } from "../../experiments/published/folder.js";

/** The part "programs". */
export type ProgramFacts = Pick<Program, "name" | "args" | "packages"> & { published: PublishedOrigin };

export function publishedProgram(name: string): Program {
  const facts = readPart<ProgramFacts>("programs", name);
  if (!facts) throw new InputError(`${partPath("programs", name)}: is missing; \`phaselab results record\` makes it`);
  const nothing = { stdin: "", environment: {}, read: [], write: [], path: "", workingDirectory: "/" };
  return { ...nothing, floatFlags: false, maxInstructions: Number.MAX_SAFE_INTEGER, checksItself: true, ...facts };
}

/**
 * The programs of which a paper's recordings are published. They go to `record` and `recordAll` like any other, with
 * that paper's machines, but need nothing installed and cannot be run.
 *
 * @example const runs = await recordAll(publishedPrograms("pgss"), ["pgss"]);
 */
export function publishedPrograms(paper: string): Program[] {
  return plannedPaper(paper).programs.map(publishedProgram);
}

/** The installed program and the inputs of which a recording is published. */
export function plannedWorkload(name: string): Program {
  const { scale, seed } = recordingPlan();
  return workload(name, { scale, seed });
}

/** The parameters by which a paper's notebook chooses its programs. */
export interface ProgramChoice {
  /** A scale at which to simulate, or "published". */
  scale: Scale | "published";
  /** Programs to simulate, at the small scale unless another is given. With none, a scale takes the bundled ones. */
  programs: readonly string[];
  /** Simulates the published programs in full, in place of reading their thinned recordings. */
  simulate?: boolean;
}

/** What `choosePrograms` gives. */
export interface ChosenPrograms {
  programs: Program[];
  /** As they were given, so a path for a program of the user's. */
  names: readonly string[];
  scale: Scale;
  /** Whether they are the paper's published programs, be they read or simulated. */
  isPlanned: boolean;
  /** Whether they are read from the published recordings. */
  isPublished: boolean;
  /** Such as "10, published at scale ref". */
  description: string;
}

/**
 * A paper's published programs, unless a scale or some programs are named. `bundled` are those of a scale alone.
 *
 * @example choosePrograms("pgss", { scale: "tiny", programs: [] }).programs
 */
export function choosePrograms(
  paper: string,
  { scale, programs: given, simulate = false }: ProgramChoice,
  bundled: readonly string[] = workloadNames("integer", "floating-point"),
): ChosenPrograms {
  if (scale === "published" && given.length === 0) {
    const names = plannedPaper(paper).programs;
    const programs = names.map(simulate ? plannedWorkload : publishedProgram);
    return described({ programs, names, scale: recordingPlan().scale, isPlanned: true, isPublished: !simulate });
  }
  const names = given.length > 0 ? given : bundled;
  const simulated = scale === "published" ? "small" : scale;
  const programs = programsNamed(names, { scale: simulated });
  return described({ programs, names, scale: simulated, isPlanned: false, isPublished: false });
}

function described(chosen: Omit<ChosenPrograms, "description">): ChosenPrograms {
  const { programs, isPublished, scale } = chosen;
  return { ...chosen, description: `${programs.length}, ${isPublished ? "published" : "simulated"} at scale ${scale}` };
}
