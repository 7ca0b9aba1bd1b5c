import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Names a file in which a kernel lists what it opens, each path ended by a zero byte. */
export const FILES_LOG = "PHASELAB_FILES_LOG";

type Opener = (path: unknown, ...others: unknown[]) => unknown;

/** For `phaselab pack`. A cell may read files by itself, so this listens to Node's own functions. */
export function noteFilesIfAsked(): void {
  const log = process.env[FILES_LOG];
  if (!log) return;
  const descriptor = fs.openSync(log, "a");
  const listen = (owner: object, name: string): void => {
    const functions = owner as Record<string, Opener>;
    const open = functions[name];
    functions[name] = (path, ...others) => {
      const file = path instanceof URL && path.protocol === "file:" ? fileURLToPath(path) : path;
      if (typeof file === "string") fs.writeSync(descriptor, `${resolve(file)}\0`);
      return open(path, ...others);
    };
  };
  for (const name of ["openSync", "readFileSync", "open", "readFile"]) listen(fs, name);
  for (const name of ["open", "readFile"]) listen(fs.promises, name);
  syncBuiltinESMExports();
}
