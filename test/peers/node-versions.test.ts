// Needs the npm registry, whose packages of Node hold its executable.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { QUESTIONS, RELEASES, SECOND_RELEASE, untimed } from "../release/support.js";
import { temporaryFolder } from "../support/temporary-folder.js";

test.each(["22", "24"])("Node %s gives the releases' answers, shares its store, and runs a notebook", async (major) => {
  const [cwd, store] = [temporaryFolder({ "package.json": "{}" }), temporaryFolder()];
  const run = (command: string, args: string[], folder = store) =>
    promisify(execFile)(command, args, { cwd, env: { ...process.env, PHASELAB_CACHE: folder } });
  const name = `node-${process.platform}-${process.arch}`;
  await run("npm", ["install", "--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund", `${name}@${major}`]);
  const node = join(cwd, "node_modules", name, "bin/node");

  const answers = async (command: string, commit: string, folder?: string) =>
    JSON.parse((await run(command, [QUESTIONS, packageRoot, commit], folder)).stdout);
  for (const { commit, copyOf, json, uncorrected } of RELEASES) {
    const stored = await answers(node, commit, copyOf("store"));
    expect(uncorrected(stored), commit).toEqual(uncorrected(json("store-answers.json")));
  }
  // Its questions include the first release's.
  const { commit, json, uncorrected } = SECOND_RELEASE;
  const computed = await answers(node, commit);
  expect(untimed(uncorrected(computed))).toEqual(untimed(uncorrected(json("store-answers.json"))));
  expect(await answers(process.execPath, commit)).toEqual(computed);

  const { stderr } = await run(node, [join(packageRoot, "dist/cli/main.js"), "run", "tour", "-p", "scale=tiny"]);
  expect(stderr).not.toMatch(/warning|flag/i);
  expect(readFileSync(join(cwd, "reports/tour.ipynb"), "utf8")).toContain(`"node":"${major}.`);
});
