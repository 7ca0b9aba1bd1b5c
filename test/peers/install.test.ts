// Needs git and the npm registry. A git URL installs what is committed, not what is in the working tree.
import { execFile } from "node:child_process";
import { existsSync, lstatSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { temporaryFolders } from "../notebook/support.js";

const folderWith = temporaryFolders();
const script = `import { record, sample, workload } from "phaselab";
import { smarts } from "phaselab/samplers";
console.log(sample(await record(workload("fft", { scale: "tiny" })), smarts()).cpi);`;

const ENTRY_POINTS = ["", "/charts", "/formats", "/papers", "/samplers"].map((path) => `phaselab${path}`);

/** A cell with a variable of the type of each export, of what it gives, and of what it takes. */
async function cellOfEveryType(entry: string, place: number): Promise<string> {
  const namesIn = ([name, value]) =>
    name.endsWith("Paper") && typeof value === "object" ? Object.keys(value).map((inner) => `${name}.${inner}`) : name;
  const names = Object.entries(await import(entry)).flatMap(namesIn);
  const declarations = names.flatMap((name, index) =>
    ["same", "result", "taken"].map((kind) => `const ${kind}_${place}_${index} = ${kind}(entry${place}.${name});`),
  );
  return ["// %%", `import * as entry${place} from "${entry}";`, ...declarations].join("\n");
}

const HELPERS = `// %%
const same = <T,>(value: T) => value;
const result = <T,>(_: T) => undefined as T extends (...given: never[]) => infer R ? Awaited<R> : never;
const taken = <T,>(_: T) => undefined as T extends (...given: infer P) => unknown ? P : never;`;

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd })).stdout;
}

async function packed(): Promise<string> {
  const folder = folderWith();
  await run(packageRoot, "npm", "pack", "--ignore-scripts", "--pack-destination", folder);
  return join(folder, readdirSync(folder)[0]);
}

test.each([
  ["npm pack", packed],
  ["a git URL", async () => `git+${pathToFileURL(packageRoot)}`],
])("installed from %s, a project runs and a script imports the library", async (_, source) => {
  const folder = folderWith({ "package.json": "{}", "script.mjs": script });
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await source());
  expect(Number(await run(folder, process.execPath, "script.mjs"))).toBeGreaterThan(0.25);

  const phaselab = join(folder, "node_modules/.bin/phaselab");
  const project = join(folderWith(), "mon étude");
  await run(folder, phaselab, "init", project);
  expect(await run(project, phaselab, "run", "tour", "-p", "seeds=1", "-p", "cacheSizes=16")).toBe(
    "reports/tour.html\n",
  );
  await run(project, phaselab, "export", "reports/tour.ipynb", "--to", "figures");
  expect(existsSync(join(project, "reports/tour-figures/phases.png"))).toBe(true);
});

test("in a project that links the checkout, no cell needs an annotation for a library's type", async () => {
  const folder = folderWith({ "package.json": "{}", "script.mjs": script });
  await run(folder, "npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", packageRoot);
  expect(lstatSync(join(folder, "node_modules/phaselab")).isSymbolicLink()).toBe(true);
  expect(Number(await run(folder, process.execPath, "script.mjs"))).toBeGreaterThan(0.25);

  const phaselab = join(folder, "node_modules/.bin/phaselab");
  await run(folder, phaselab, "init", ".");
  const parameters = ["-p", "scale=tiny", "-p", "programs=lz,fft"];
  expect(await run(folder, phaselab, "run", "ar-vs-smarts", ...parameters)).toBe("reports/ar-vs-smarts.html\n");

  const cells = await Promise.all(ENTRY_POINTS.map(cellOfEveryType));
  writeFileSync(join(folder, "types.ts"), [HELPERS, ...cells].join("\n"));
  expect(await run(folder, phaselab, "run", "types.ts")).toBe("reports/types.html\n");
});
