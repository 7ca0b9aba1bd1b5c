import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { suiteFolder } from "../../dist/programs/debian/installed.js";
import { nodeScript, PHASELAB } from "./commands.js";
import { timeChild } from "./time-child.js";

const withSpeed = (run, instructions) => ({ ...run, instructions, mips: instructions / run.seconds / 1e6 });
const lastLine = (text) => text.trimEnd().split("\n").at(-1);

/** Times a whole process that makes one move through a program, with the code that is kept in the folder `cache`. */
export function runOurs(program, move, cache, length = Infinity) {
  const command = [...nodeScript("speed-of-one.js"), move, JSON.stringify(program), String(length)];
  const run = timeChild(command, { env: { PHASELAB_CACHE: cache } });
  return withSpeed(run, JSON.parse(lastLine(run.stderr)).instructions);
}

/** The same for `phaselab exec`, which is what a user would type in the place of qemu. The scale is a workload's. */
export function execOurs(program, scale, cache) {
  if (program.suite === "debian") lendSuiteTo(cache);
  const source = program.suite ? [program.name, "--scale", scale] : [program.path, "--", ...program.args];
  const input = program.suite ? "" : program.stdin;
  const run = timeChild([...PHASELAB, "exec", "--count", ...source], { input, env: { PHASELAB_CACHE: cache } });
  return withSpeed(run, parseInt(lastLine(run.stderr)));
}

function lendSuiteTo(cache) {
  const link = join(cache, basename(suiteFolder()));
  mkdirSync(cache, { recursive: true });
  if (!existsSync(link)) symlinkSync(suiteFolder(), link);
}
