// The names that users' programs, scripts and notebooks rely on, read from a built checkout.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import ts from "typescript";
import { apiNames } from "./api-names.js";

const FILES = fileURLToPath(new URL("4da4753/files", import.meta.url));

const phaselab = (root, ...args) =>
  execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...args], {
    cwd: FILES,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });

function commandsAndFlags(root, command = []) {
  const help = phaselab(root, ...command, "--help");
  const [own, commands = ""] = help.split(/^Commands:$/m);
  const flags = [...own.matchAll(/^ {2}(-[\w-]+)(?:, (-[\w-]+))?/gm)].flatMap(([, ...names]) => names.filter(Boolean));
  const choices = [...own.matchAll(/\(choices:\s([^)]+)\)/g)].flatMap(([, list]) => list.match(/"[^"]+"/g));
  const inner = [...commands.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name).filter((name) => name !== "help");
  return [
    ...[...flags, ...choices].map((word) => [...command, word].join(" ")),
    ...inner.flatMap((name) => commandsAndFlags(root, [...command, name])),
  ];
}

const keysOf = (value, path) =>
  typeof value !== "object" || value === null
    ? [path]
    : Object.entries(value).flatMap(([key, part]) =>
        keysOf(part, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
      );

const JSON_COMMANDS = [
  "simulate sdot --scale tiny",
  "simulate timing.csv",
  "sample sdot --scale tiny --method smarts",
  "sample sdot --scale tiny --method bbda",
  "sample sdot --scale tiny --method pgss --live",
  "sample timing.csv --method turbo-smarts",
  "sample sdot --scale tiny --method assisted",
  "sample sdot --scale tiny --method simpoint",
  "sweep sdot --scale tiny --vary core.rob=16,32,33",
  "suite list",
  "combine points.weights timing.csv",
  "cache",
  "cache check",
  "cache prune",
];

const jsonKeys = (root) =>
  JSON_COMMANDS.flatMap((line) => keysOf(JSON.parse(phaselab(root, ...line.split(" "), "--json")), `${line}: `));

function eachFile(folder, ending, namesIn) {
  return readdirSync(folder)
    .filter((file) => file.endsWith(ending))
    .flatMap((file) => namesIn(readFileSync(join(folder, file), "utf8")).map((name) => `${file}: ${name}`));
}

function parameters(text) {
  const [cell] = text.split('// %% tags=["parameters"]')[1].split("// %%");
  return ts
    .createSourceFile("cell.ts", cell, ts.ScriptTarget.Latest)
    .statements.filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.map(({ name }) => name.text));
}

export const SURFACES = {
  values: async (root) => Object.keys(await import(pathToFileURL(join(root, "dist/index.js")))),
  types: apiNames,
  commands: commandsAndFlags,
  json: jsonKeys,
  parameters: (root) => eachFile(join(root, "notebooks"), ".ts", parameters),
  claims: (root) => eachFile(join(root, "data/claims"), ".json", (text) => JSON.parse(text).claims.map(({ id }) => id)),
  paperData: (root) => eachFile(join(root, "data/claims"), ".json", (text) => keysOf(JSON.parse(text), "")),
};
