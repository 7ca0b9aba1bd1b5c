import { PROFILERS } from "../../profile/profilers.js";
import type { ProfileName, Profiles } from "../../model/profiles.js";
import { observe, type Report } from "./observe.js";
import type { Program } from "../../programs/program.js";

export function profile<Name extends ProfileName>(
  { program, name, instructions }: { program: Program; name: Name; instructions: number },
  report: Report,
): Profiles[Name] {
  return observe(program, PROFILERS[name](instructions), report);
}
