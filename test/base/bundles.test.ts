import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { BUNDLED, bundleFiles, type BundleName } from "../../kernel-lib/base/bundles.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { built, startNode } from "../support/child-process.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const NAMES = Object.keys(BUNDLED) as BundleName[];
const EXEC = ["exec", "lz", "--scale", "tiny", "--count"];
const SIMULATE = ["simulate", "lz", "--scale", "tiny", "--region", "1e5..3e5", "--json"];

/** A copy of the build, in another place than it was made in. */
function copyOfBuild() {
  const root = temporaryFolder();
  for (const name of ["dist", "package.json"]) cpSync(join(packageRoot, name), join(root, name), { recursive: true });
  for (const name of ["data", "node_modules"]) symlinkSync(join(packageRoot, name), join(root, name));
  const inCopy = (path: string) => join(root, relative(packageRoot, path));
  return {
    root,
    remove: (name: BundleName, file: "folder" | "bytecode") =>
      rmSync(inCopy(bundleFiles(name)[file]), { recursive: true }),
    run: (args: string[]) =>
      startNode(["dist/cli/main.js", ...args], { cwd: root, env: { PHASELAB_CACHE: temporaryFolder() } }).finished,
  };
}

test("commands and workers need no package's modules, and print what they print from modules", async () => {
  const [bundled, unbundled] = [copyOfBuild(), copyOfBuild()];
  rmSync(join(bundled.root, "node_modules"));
  for (const name of NAMES) unbundled.remove(name, "folder");
  for (const args of [EXEC, SIMULATE, ["exec", "nothing"], ["sweep", "--help"]]) {
    const expected = await unbundled.run(args);
    expect(expected.status).toBe(args.includes("nothing") ? 1 : 0);
    expect(await bundled.run(args)).toEqual(expected);
  }
});

test("a module that has changed since the build is run, and not its copy in the bundle", async () => {
  const { root, run } = copyOfBuild();
  const module = join(root, "dist/cli/commands/exec.js");
  writeFileSync(module, readFileSync(module, "utf8").replace("} instructions$", "} INSTRUCTIONS$"));
  expect((await run(EXEC)).stderr).toMatch(/^\d+ INSTRUCTIONS\n$/);
});

test("a bundle runs under another Node than the one whose bytecode it has", async () => {
  const { root, remove, run } = copyOfBuild();
  rmSync(join(root, "node_modules"));
  remove("exec", "bytecode");
  expect((await run(EXEC)).stderr).toMatch(/^\d+ instructions\n$/);
});

test.each(NAMES)("V8 takes the bytecode of %s", async (name) => {
  // In a new process, since this one has flags of its own.
  const check = `
    import { readFileSync } from "node:fs";
    import { Script } from "node:vm";
    import { bundleFiles } from "${built("base/bundles.js")}";
    const { script, bytecode } = bundleFiles("${name}");
    console.log(new Script(readFileSync(script, "utf8"), { cachedData: readFileSync(bytecode) }).cachedDataRejected);`;
  const { stdout } = await startNode([join(temporaryFolder({ "check.mjs": check }), "check.mjs")]).finished;
  expect(stdout).toBe("false\n");
});
