import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { program } from "../../../kernel-lib/programs/program.js";
import { startProcess, withProcess } from "../../../kernel-lib/programs/start.js";
import { recordHere } from "../../samplers/coasts/record-here.js";

const folder = mkdtempSync(join(tmpdir(), "phaselab-nests-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Builds NAME.c of this folder. Throws if there is no compiler. */
export function build(name: string, flags: string): string {
  const executable = join(mkdtempSync(join(folder, "build-")), name);
  const source = fileURLToPath(new URL(`${name}.c`, import.meta.url));
  execFileSync("riscv64-linux-gnu-gcc", ["-static", ...flags.split(" "), source, "-o", executable]);
  return executable;
}

/** A recorded run, and the instruction counts that the program itself read at its marks. */
export function markedRun(executable: string, ...args: string[]) {
  const marked = program(executable, { args });
  const output: Buffer[] = [];
  const stdout = (bytes: Uint8Array) => output.push(Buffer.from(bytes));
  withProcess(startProcess(marked, { stdout }), (process) => process.skip(Infinity));
  const marks = Array.from(new BigUint64Array(Uint8Array.from(Buffer.concat(output)).buffer), Number);
  return { run: recordHere(marked), marks };
}
