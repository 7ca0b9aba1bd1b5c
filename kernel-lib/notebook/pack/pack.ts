import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { cp, mkdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { create } from "tar";
import { draftPath } from "../../base/draft-names.js";
import { InputError } from "../../base/input-error.js";
import type { KernelOptions } from "../execute.js";
import { formatIpynb } from "../format/format-ipynb.js";
import { unpaired } from "../format/notebook.js";
import { readLatestRun } from "../latest.js";
import { packageRoot } from "../package-root.js";
import { bundledCopy, MARKER, markerText, projectFolder } from "../project.js";
import { notebookReport } from "../report/notebook-page.js";
import { bundledNotebooks, isPath, namedNotebooks, type NotebookSource, readSource } from "../source.js";
import { type Files, prepareFolder, writeFiles } from "../write-files.js";
import { installedVersions, manifestIn, writePhaselab } from "./exact-phaselab.js";
import { filesUsedBy, isInside } from "./files-used.js";
import { type Packed, packageJson, PHASELAB_FILE, readme, rerunScript } from "./instructions.js";

export interface PackOptions extends KernelOptions {
  /** A new folder, or an archive whose name ends in .tar.gz or .tgz. */
  out: string;
  /** Further files and folders of the study. */
  include: readonly string[];
}

const ARCHIVE = /\.(tar\.gz|tgz)$/;
const MOST_NAMED = 8;

/** Makes some notebooks, or all that the user has worked on, into a study that can be rerun elsewhere. */
export async function packStudy(names: readonly string[], { out, include, ...options }: PackOptions): Promise<void> {
  if (existsSync(out)) throw new InputError(`${out}: already exists; name another with --out.`);
  const root = realpathSync(projectFolder() ?? ".");
  const reports = ["reports", join(root, "reports")];
  const used = new Set(include.flatMap(filesUnder));
  const packed: Packed[] = [];
  for (const name of names.length > 0 ? names : ownNotebooks(root)) {
    const source = inItsOwnFolder(name, readLatestRun(name, reports));
    console.error(`Running ${name} again, to check it and to find its files`);
    for (const file of await filesUsedBy(source, options)) used.add(file);
    const place = join(realpathSync(dirname(source.file)), `${source.name}.ipynb`);
    const path = isInside(root, place) ? relative(root, place) : join("notebooks", `${source.name}.ipynb`);
    packed.push({ path: path.replaceAll(sep, "/"), notebook: source.notebook });
  }
  requireWithin(root, [...used]);
  const files = [...used].map((file) => relative(root, file)).sort();

  const draft = draftPath(resolve(out));
  const folder = join(draft, basename(out).replace(ARCHIVE, ""));
  await prepareFolder(folder);
  try {
    await writeStudy(folder, root, packed, files);
    const archive = join(draft, "archive");
    if (ARCHIVE.test(out))
      await create({ file: archive, cwd: draft, gzip: { level: 1 }, portable: true }, [`./${basename(folder)}`]);
    await rename(ARCHIVE.test(out) ? archive : folder, out);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** A run among the reports was made in the folder of its notebook, from which its paths start. */
function inItsOwnFolder(name: string, run: NotebookSource): NotebookSource {
  return isPath(name) ? run : { ...run, file: readSource(name).pairedFile };
}

function ownNotebooks(root: string): string[] {
  const isOwn = (name: string): boolean => {
    if (existsSync(join(root, "reports", `${name}.ipynb`)) || !bundledNotebooks().includes(name)) return true;
    return (
      projectFolder() !== undefined && readFileSync(readSource(name).file, "utf8") !== bundledCopy(`${name}.ipynb`)
    );
  };
  const own = namedNotebooks().filter(isOwn);
  if (own.length === 0) throw new InputError("No notebook here has been run or changed. Name the ones to pack.");
  return own;
}

function filesUnder(path: string): string[] {
  if (!existsSync(path)) throw new InputError(`--include ${path}: no such file or folder.`);
  const whole = join(realpathSync(dirname(resolve(path))), basename(resolve(path)));
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(whole, name))) : [whole];
}

function requireWithin(root: string, files: readonly string[]): void {
  const outside = files.filter((file) => !isInside(root, file));
  if (outside.length === 0) return;
  const more = outside.length > MOST_NAMED ? [`and ${outside.length - MOST_NAMED} more`] : [];
  throw new InputError(
    [
      `The study uses files outside ${root}, which nobody else would have:`,
      ...[...outside.slice(0, MOST_NAMED), ...more].map((line) => `  ${line}`),
      "Copy them in, name them by relative paths, and run it again. For a dynamic program's libraries, that is its sysroot.",
    ].join("\n"),
  );
}

async function writeStudy(
  folder: string,
  root: string,
  packed: readonly Packed[],
  used: readonly string[],
): Promise<void> {
  const hasPackages = existsSync(join(root, "package.json")) && root !== packageRoot;
  const dependencies = Object.keys((hasPackages && manifestIn(root).dependencies) || {}).filter(
    (name) => name !== "phaselab",
  );
  const versions = installedVersions([packageRoot, ...(dependencies.length > 0 ? [root] : [])]);
  const own: Files = new Map([
    [MARKER, markerText()],
    ["package.json", packageJson(dependencies, versions)],
    ["rerun.js", rerunScript(packed)],
    ["README.md", readme(packed, used)],
  ]);
  for (const { path, notebook } of packed) {
    const name = basename(path, ".ipynb");
    own.set(path, formatIpynb(unpaired(notebook))).set(`reports/${name}.html`, await notebookReport(notebook, name));
  }
  const clash = used.find((file) => ["rerun.js", "README.md", "package.json", PHASELAB_FILE].includes(file));
  if (clash) throw new InputError(`${clash}: a pack has its own file of that name; rename yours.`);
  for (const file of used) {
    await mkdir(dirname(join(folder, file)), { recursive: true });
    await cp(join(root, file), join(folder, file), { dereference: true });
  }
  await writeFiles(new Map([...own].map(([path, text]) => [join(folder, path), text])), true);
  await writePhaselab(join(folder, PHASELAB_FILE));
}
