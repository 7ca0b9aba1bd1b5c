import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../package-root.js";
import { licenceNotices, packageFolder } from "./packages.js";

const bundle = (name: string): string => readFileSync(join(packageRoot, "dist/bundles", `${name}.js`), "utf8");

/** The scripts of a report, in order. It reads the same without them. */
export function reportScripts(needsVega: boolean): string[] {
  const ours = bundle("report");
  return needsVega ? [vegaScript(), ours] : [ours];
}

/** Defines the globals `vega`, `vegaLite` and `vegaInterpreter`. */
function vegaScript(): string {
  return [
    licenceNotices(["vega", "vega-lite", "vega-interpreter"]),
    ...["vega", "vega-lite"].map((name) =>
      readFileSync(join(packageFolder(name), "build", `${name}.min.js`), "utf8").replace(
        /^\/\/# sourceMappingURL=.*/m,
        "",
      ),
    ),
    bundle("vega-interpreter"),
  ].join("\n;");
}
