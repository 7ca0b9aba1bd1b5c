import { findPeer } from "./find-peer.js";
import { timeChild } from "./time-child.js";

/** A function that times qemu on a program, or undefined if qemu is missing. */
export function qemu(name) {
  const path = findPeer(name);
  if (path === undefined) return undefined;
  console.log(`${name} runs the same executables, arguments and input, and must print what we do.`);
  return (program) => timeChild([path, program.path, ...program.args], { input: program.stdin });
}
