// Makes what `runBundled` in kernel-lib/base/bundles.ts runs.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "rolldown";
import { BUNDLED, bundleFiles, DIST, hashOfModules } from "../dist/base/bundles.js";

const withinDist = (path) => relative(DIST, path).replaceAll("\\", "/");

/** The script is a function, which is given `require` and the URL of dist/. Each module still knows where it lies. */
async function joinModules(first) {
  const modules = [];
  const transform = (code, path) => {
    if (!path.startsWith(DIST)) return null;
    modules.push(withinDist(path));
    return code.replaceAll("import.meta.url", `(distUrl + ${JSON.stringify(withinDist(path))})`);
  };
  const { output } = await build({
    input: join(DIST, first),
    platform: "node",
    // The other form of jsonc-parser hides its imports from a bundler.
    resolve: { mainFields: ["module", "main"] },
    // These are large, and are loaded only on demand.
    external: [/own-parts\/load\.js$/, "vega", "vega-lite"],
    plugins: [{ name: "own modules", transform }],
    write: false,
    output: { format: "cjs", codeSplitting: false, dynamicImportInCjs: false, comments: { legal: true, jsdoc: false } },
  });
  return { source: `(function (require, distUrl) { "use strict"; ${output[0].code}\n})`, modules: modules.sort() };
}

/** Of every function, and not only of those that have run. V8 takes it back only under the flags that it ends with. */
function bytecodeOf(source, filename) {
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

export async function bundleProgram(name) {
  const files = bundleFiles(name);
  const { source, modules } = await joinModules(BUNDLED[name]);
  rmSync(files.folder, { recursive: true, force: true });
  mkdirSync(files.folder, { recursive: true });
  writeFileSync(files.script, source);
  writeFileSync(files.bytecode, bytecodeOf(source, files.script));
  // Last, since nothing is used without it.
  writeFileSync(files.manifest, JSON.stringify({ modules, hash: hashOfModules(modules) }));
}
