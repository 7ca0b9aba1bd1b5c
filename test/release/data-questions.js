// node data-questions.js CHECKOUT: asks a built checkout what the files in its data/ say, and prints the answers.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { digest } from "./digest.js";

const root = process.argv[2];
const built = (path) => import(pathToFileURL(join(root, "dist", path)));
const lib = await built("index.js");
const { overridesFor, readPlan } = await built("cli/results/plan.js");
const { pinnedPackages } = await built("programs/debian/pins.js");

const byName = (names, answerFor) => Object.fromEntries(names.map((name) => [name, answerFor(name)]));

function paper(name) {
  const { claims, needs = {} } = lib.paperData(name);
  const findings = Object.fromEntries(claims.map(({ id }) => [id, lib.finding(1, true)]));
  const sizesOf = (size) => Object.fromEntries(Object.values(needs).map(({ quantity }) => [quantity, [size]]));
  const reading = lib.readPaper(name);
  return {
    data: digest(reading.data),
    changes: digest(reading.changes),
    needs: digest(reading.needs(sizesOf(1))),
    claimsOfShortPrograms: digest(reading.claims(findings, sizesOf(1))),
    claimsOfLongPrograms: digest(reading.claims(findings, sizesOf(1e15))),
    claimsWithChangesUndone: digest(lib.readPaper(name, ["all"]).claims(findings, sizesOf(1))),
  };
}

function workload(name) {
  const { path, args, suite, description } = lib.workload(name, { scale: "tiny" });
  return { executable: basename(path), args, suite, description };
}

const plan = readPlan();

function planned(name) {
  const entry = plan.notebooks[name];
  return {
    ...entry,
    overrides: Object.fromEntries(overridesFor(entry)),
    overridesForOne: Object.fromEntries(overridesFor(entry, "debian/gzip")),
  };
}

const papers = readdirSync(join(root, "data/claims")).map((file) => basename(file, ".json"));
const answers = {
  papers: byName(papers, paper),
  plan: { frozenAt: plan.frozenAt, notebooks: byName(Object.keys(plan.notebooks), planned) },
  workloads: byName(lib.workloadNames(), workload),
  packages: byName(lib.workloadNames("debian"), (name) => digest(pinnedPackages(name))),
};
console.log(JSON.stringify(answers));
