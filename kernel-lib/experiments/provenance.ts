import type { Snapshot } from "../programs/fingerprint.js";
import type { Machine } from "../timing/machine-type.js";
import { machineFingerprint } from "../timing/machine.js";
import { SIMULATOR_VERSION } from "./revisions.js";

/** Something that a result depends on. */
export type Input =
  | { kind: "simulator"; version: number }
  | { kind: "program"; name: string; args: readonly string[]; sha256: string }
  | { kind: "package"; name: string; version: string; sha256: string }
  | { kind: "machine"; name: string; sha256: string };

let listener: ((input: Input) => void) | undefined;

/** Lets the outer layers hear of every program and machine that is used, whether or not the store has its results. */
export function setInputListener(listen: (input: Input) => void): void {
  listener = listen;
}

export function noteProgram({ program, fingerprint }: Pick<Snapshot, "program" | "fingerprint">): void {
  const { name, args, packages = [], region } = program;
  listener?.({ kind: "simulator", version: SIMULATOR_VERSION });
  listener?.({ kind: "program", name: region ? `${name}, region ${region}` : name, args, sha256: fingerprint });
  for (const { name, version, sha256 } of packages) listener?.({ kind: "package", name, version, sha256 });
}

/** Notes the machine in a task's input, if it has one. */
export function noteMachineIn({ machine }: { machine?: Machine }): void {
  if (machine) listener?.({ kind: "machine", name: machine.name, sha256: machineFingerprint(machine) });
}
