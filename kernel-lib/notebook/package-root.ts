import { fileURLToPath } from "node:url";
import { resolve } from "node:path";

/** The folder of Phaselab's package.json. */
export const packageRoot: string = resolve(fileURLToPath(new URL("../..", import.meta.url)));
