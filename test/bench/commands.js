import { fileURLToPath } from "node:url";

/** The command that runs a script, whose path is relative to this folder. */
export const nodeScript = (path) => [process.execPath, fileURLToPath(new URL(path, import.meta.url))];

export const PHASELAB = nodeScript("../../dist/cli/main.js");
