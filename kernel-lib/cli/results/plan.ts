// What was fixed before any notebook ran on the Debian suite.
import { readFileSync } from "node:fs";
import { InputError } from "../../base/input-error.js";
import { workloadNames } from "../../programs/workloads.js";

export interface PlannedNotebook {
  /** The notebook to run, if the entry has another name. */
  notebook?: string;
  /** Takes the place of the plan's, for an entry that was changed before its first run. */
  frozenAt?: string;
  /** Its `programs`, unless it has those among its parameters. */
  suites: Parameters<typeof workloadNames>;
  parameters: Record<string, unknown>;
  /** Parameters that name further programs to simulate. A check of one program narrows them to it. */
  lists?: string[];
  /** Whether its wall-clock times are published too, as claims or costs rest on them. */
  timings?: boolean;
  /** The tables in which a program's rows do not depend on the other programs. */
  byProgram: string[];
  /** What has been corrected since those were published, if today's code gives other rows. */
  corrected?: string;
}

export interface Plan {
  /** The commit that has the rules, readings, parameters and seeds. */
  frozenAt: string;
  notebooks: Record<string, PlannedNotebook>;
}

export const readPlan = (): Plan =>
  JSON.parse(readFileSync(new URL("../../../data/results/debian/plan.json", import.meta.url), "utf8"));

/** These notebooks' names, or with none all of the plan's. */
export function plannedNames({ notebooks }: Plan, names: readonly string[]): string[] {
  const unknown = names.find((name) => !Object.hasOwn(notebooks, name));
  if (unknown === undefined) return names.length > 0 ? [...names] : Object.keys(notebooks);
  throw new InputError(`${unknown}: is not among the published notebooks, ${Object.keys(notebooks).join(", ")}`);
}

/** A notebook's parameters as `-p` takes them: for the whole plan, or for one program alone. */
export function overridesFor({ suites, parameters, lists = [] }: PlannedNotebook, only?: string): Map<string, string> {
  const whole = { scale: "ref", ...(suites.length > 0 && { programs: workloadNames(...suites) }), ...parameters };
  const narrowed = only === undefined ? [] : ["programs", ...lists].map((name) => [name, [only]]);
  const values = Object.entries({ ...whole, ...Object.fromEntries(narrowed) });
  return new Map(values.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]));
}
