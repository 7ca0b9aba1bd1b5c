// Installs and builds whatever is missing or out of date, with nothing but Node.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

function runIfChanged(inputs, stamp, command) {
  const hash = inputs.reduce((digest, path) => digest.update(path).update(readFileSync(path)), createHash("sha256"));
  const fingerprint = hash.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint) return;
  console.error(`> ${command}`);
  try {
    execSync(command, { stdio: ["ignore", 2, 2] });
  } catch {
    process.exit(1);
  }
  writeFileSync(stamp, fingerprint);
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Phaselab needs Node 20.19 or later, so that notebook cells can load it; this is ${process.version}.`);
  process.exit(1);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const sources = readdirSync("kernel-lib", { recursive: true }).filter((name) => name.endsWith(".ts"));
// npm runs "prepare" in the middle of its own install, as from a git URL, and that must not be started over.
const npmHasInstalled = process.argv.includes("--prepare") && existsSync("node_modules/typescript");
if (!npmHasInstalled) {
  // No dependency needs its install script, and without them nothing can ask for Python or a compiler.
  runIfChanged(
    ["package-lock.json"],
    "node_modules/.installed",
    "npm ci --include=dev --ignore-scripts --no-audit --no-fund",
  );
}
// The compiler leaves behind the output of a source that has moved, and npm would pack it.
const built = existsSync("dist") ? readdirSync("dist", { recursive: true }).filter((name) => name.endsWith(".js")) : [];
const hasSource = (name) => name.startsWith("bundles") || sources.includes(name.replace(/js$/, "ts"));
if (!built.every(hasSource)) rmSync("dist", { recursive: true });
runIfChanged(
  [
    "package-lock.json",
    "tsconfig.json",
    ".ci/bundle.js",
    ".ci/bundle-program.js",
    ...sources.sort().map((name) => join("kernel-lib", name)),
  ],
  "dist/.built",
  "npm run --silent build",
);
