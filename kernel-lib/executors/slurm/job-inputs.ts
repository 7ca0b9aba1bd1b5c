// What can be told of any job from its input, whatever its task.
import type { Job } from "../job.js";
import type { Program } from "../../programs/program.js";

/** The input, its fields, their fields, and no deeper: `{ run }` has the program at that depth. */
function partsOf(value: unknown, depth: number = 3): object[] {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
  return [value, ...(depth > 1 ? Object.values(value).flatMap((part) => partsOf(part, depth - 1)) : [])];
}

export function programsOf({ input }: Job): Program[] {
  return partsOf(input).filter((part): part is Program => "path" in part && "workingDirectory" in part);
}

/** Such as "recording of lz on ar-1". */
export function describeJobs(jobs: readonly Job[]): string {
  const [first] = jobs;
  const [program] = programsOf(first);
  const machine = partsOf(first.input, 2)
    .map((part) => (part as { machine?: { name?: string } }).machine?.name)
    .find(Boolean);
  const others = jobs.length > 1 && `and ${jobs.length - 1} more`;
  return [first.task, program && `of ${program.name}`, machine && `on ${machine}`, others].filter(Boolean).join(" ");
}
