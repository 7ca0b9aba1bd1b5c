import type { Output } from "./output.js";
import { inKernel, sendToCell } from "../notebook/tslab/kernel.js";

/** Shows an output in the running cell, or prints its plain text in a script. */
export function show(output: Output): void {
  if (inKernel()) sendToCell(output);
  else console.log(output.data["text/plain"]);
}
