import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { existsSync, realpathSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, isAbsolute, join, relative, sep } from "node:path";
import { cacheFolder } from "../../base/cache-folder.js";
import { InputError } from "../../base/input-error.js";
import type { KernelOptions } from "../execute.js";
import { FILES_LOG } from "../kernel/note-files.js";
import { packageRoot } from "../package-root.js";
import type { NotebookSource } from "../source.js";
import { verify } from "../verify/verify.js";

export function isInside(folder: string, path: string): boolean {
  const [first] = relative(folder, path).split(sep);
  return first !== ".." && !isAbsolute(relative(folder, path));
}

/** What comes with Phaselab, Node or the system, or is only looked at by the compiler. */
function isProvided(path: string): boolean {
  const own = ["dist", "data", "kernel-lib", "notebooks"].map((folder) => join(packageRoot, folder));
  const store = existsSync(cacheFolder()) ? [cacheFolder(), realpathSync(cacheFolder())] : [];
  return (
    path.split(sep).includes("node_modules") ||
    ["package.json", "tsconfig.json"].includes(basename(path)) ||
    [...own, ...store, "/proc", "/sys", "/dev"].some((folder) => isInside(folder, path))
  );
}

/** Runs a notebook again, which must give its stored outputs, and lists the user's files that it opened. */
export async function filesUsedBy(source: NotebookSource, options: KernelOptions): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), "phaselab-pack-"));
  const log = join(folder, "files");
  try {
    await writeFile(log, "");
    const problems = await verify(source, { ...options, environment: { ...options.environment, [FILES_LOG]: log } });
    if (problems.length > 0) throw new InputError([...problems, "Nothing was packed. Run it again first."].join("\n"));
    const opened = new Set((await readFile(log, "utf8")).split("\0"));
    // A temporary file has gone by now.
    return [...opened].filter((path) => path && !isProvided(path) && existsSync(path) && statSync(path).isFile());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
