import { programNamed, programsNamed } from "../../programs/program-named.js";
import type { Program } from "../../programs/program.js";
import { workloadNames } from "../../programs/workloads.js";
import type { Papers } from "../numbers.js";
import type { PaperReading } from "../reading.js";
import { choosePrograms, type ChosenPrograms, type ProgramChoice } from "../recordings/programs.js";

export type Reading = PaperReading<Papers["hls"]>;

/** The notebook's programs. The published two-phase ones are not among `programs`, but `named` gives them. */
export interface Programs extends ChosenPrograms {
  /** The published programs of these names, if the notebook runs on those. Any other is simulated. */
  named(names: readonly string[]): Program[];
}

/** As `choosePrograms`, where a scale alone takes the STREAM loops too. */
export function programsFor(given: ProgramChoice): Programs {
  const choice = choosePrograms("hls", given, workloadNames("integer", "floating-point", "stream"));
  const { programs, isPlanned, scale } = choice;
  if (!isPlanned) return { ...choice, named: (names) => programsNamed(names, { scale }) };
  const single = programs.filter(({ name }) => !workloadNames("stream-pair").includes(name));
  return {
    ...choice,
    programs: single,
    description: choice.description.replace(String(programs.length), String(single.length)),
    named: (names) => names.map((name) => programs.find((known) => known.name === name) ?? programNamed(name)),
  };
}

/** What the parameter `earlier` brings back, in place of today's settings. By default there is nothing. */
export interface Undone {
  freeWriteBacks?: boolean;
  isCalibrated?: boolean;
  counted?: "blocks";
}

/** The settings that were in force before the changes that the reading undoes. */
export function undoneBy(reading: Reading): Undone {
  return {
    ...(reading.isUndone("write-backs") && { freeWriteBacks: false }),
    ...(reading.isUndone("calibration") && { isCalibrated: false }),
    ...(reading.isUndone("table-3") && { counted: "blocks" }),
  };
}
