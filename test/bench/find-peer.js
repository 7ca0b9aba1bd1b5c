import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The real path of a peer on PATH. If there is none, says so and gives undefined. */
export function findPeer(name) {
  const path = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (path === undefined) console.log(`${name} is not on PATH, so there is no comparison with it.`);
  return path && realpathSync(path);
}
