// A program of which only published recordings are at hand. It needs nothing installed, and cannot be run.
import { InputError } from "../base/input-error.js";

/** What is known of the run that was recorded. */
export interface PublishedOrigin {
  readonly scale: string;
  readonly seed: number;
  readonly instructions: number;
  readonly exitCode: number;
  readonly fingerprint: string;
  /** Of the code that recorded and profiled it. A test holds them to today's. */
  readonly revisions: readonly string[];
}

interface Named {
  readonly name: string;
  readonly published?: PublishedOrigin;
}

/** Of detailed simulation on one core, from docs/performance.md. */
const INSTRUCTIONS_A_MINUTE = 60 * 50e6;

export const isPublished = <Given extends Named>(program: Given): program is Given & { published: PublishedOrigin } =>
  program?.published !== undefined;

/** The error for something that the published recordings lack, and that takes this many instructions to simulate. */
export function notKept(program: Named, what: string, instructions?: number): InputError {
  const { scale, seed, instructions: length } = program.published as PublishedOrigin;
  const minutes = Math.ceil((instructions ?? length) / INSTRUCTIONS_A_MINUTE);
  return new InputError(
    `${program.name}: its published recording lacks ${what}.\n` +
      `Simulating it takes about ${minutes} minute${minutes === 1 ? "" : "s"} of one core for each machine, after \`phaselab suite install\`. ` +
      `In a paper's notebook, set the parameter \`simulate\` to true; ` +
      `elsewhere, use workload("${program.name}", { scale: "${scale}", seed: ${seed} }).`,
  );
}
