// A project is a folder that `phaselab init` made. Inside it, a notebook's name means the project's own copy.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../base/input-error.js";
import { formatIpynb } from "./format/format-ipynb.js";
import { unpaired } from "./format/notebook.js";
import { parseIpynb } from "./format/parse-ipynb.js";
import { packageRoot } from "./package-root.js";
import { type Files, writeFiles } from "./write-files.js";

export const MARKER = "phaselab.json";
const projectVersion = 1;

export const bundledFolder: string = join(packageRoot, "notebooks");

export const markerText = (): string => `${JSON.stringify({ version: projectVersion }, null, 2)}\n`;

/** The project around the working directory, if there is one. */
export function projectFolder(): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, MARKER))) {
      checkMarker(join(folder, MARKER));
      return folder;
    }
    if (dirname(folder) === folder) return undefined;
  }
}

/** That project's notebooks, or else the bundled ones. */
export function notebooksFolder(): string {
  const project = projectFolder();
  return project === undefined ? bundledFolder : join(project, "notebooks");
}

function checkMarker(file: string): void {
  let version: unknown;
  try {
    version = JSON.parse(readFileSync(file, "utf8"))?.version;
  } catch (error) {
    throw new InputError(`${file}: can't be read as JSON (${(error as Error).message}).`);
  }
  if (version !== projectVersion) {
    throw new InputError(`${file}: its "version" is ${version}, and this Phaselab reads version ${projectVersion}.`);
  }
}

/** A bundled .ipynb as a project gets it. It has no .ts, so that what is edited in Jupyter is also what is run. */
export function bundledCopy(file: string): string {
  return formatIpynb(unpaired(parseIpynb(readFileSync(join(bundledFolder, file), "utf8"), file)));
}

const README = `# A Phaselab study

    npm install                  # links the Phaselab that package.json names
    npx phaselab run tour        # runs a notebook of notebooks/, and writes its report in reports/
    npx phaselab lab             # opens the notebooks in Jupyter
    npx phaselab pack            # gathers the study, with that Phaselab, for someone else to rerun

Keep your programs, inputs, machines and parts in this folder, and name them by relative paths.
`;

function packageJson(folder: string): string {
  const phaselab = `file:${relative(resolve(folder), packageRoot).replaceAll(sep, "/")}`;
  const scripts = { start: "phaselab run", test: "phaselab verify" };
  return `${JSON.stringify({ private: true, type: "module", scripts, dependencies: { phaselab } }, null, 2)}\n`;
}

/** Makes a folder a project, with copies of the bundled notebooks. Files that are already there are kept. */
export async function initProject(folder: string): Promise<{ written: string[]; kept: string[] }> {
  const files: Files = new Map([
    [join(folder, MARKER), markerText()],
    [join(folder, "package.json"), packageJson(folder)],
    [join(folder, "README.md"), README],
  ]);
  for (const name of readdirSync(bundledFolder).filter((file) => file.endsWith(".ipynb")))
    files.set(join(folder, "notebooks", name), bundledCopy(name));
  const kept = [...files.keys()].filter((file) => existsSync(file));
  for (const file of kept) files.delete(file);
  await writeFiles(files, false);
  return { written: [...files.keys()], kept };
}
