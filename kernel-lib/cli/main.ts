#!/usr/bin/env node
import { type BundleName, runBundled } from "../base/bundles.js";

const BUNDLE_OF_COMMAND: ReadonlyMap<string, BundleName> = new Map([
  ["exec", "exec"],
  ["simulate", "simulating"],
  ["sample", "simulating"],
  ["sweep", "simulating"],
  ["misses", "simulating"],
]);

const [command, ...args] = process.argv.slice(2);
const bundle = BUNDLE_OF_COMMAND.get(command);
// A user's parts import the library's modules, of which a bundle has copies of its own.
const loadsParts = args.some((arg) => arg.startsWith("--parts"));

if (bundle && !loadsParts) {
  await runBundled(bundle);
} else {
  const { runCommandLine } = await import("./command-line.js");
  const { loadCommands } = await import("./commands.js");
  await runCommandLine(await loadCommands(command));
}
