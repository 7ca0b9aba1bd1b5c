import { host } from "./host.js";
import type { Output } from "./output.js";

/** Shows an output in the running cell, or prints its plain text in a script. */
export function show(output: Output): void {
  if (host()?.hasCell()) host()?.send(output);
  else console.log(output.data["text/plain"]);
}
