import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { keptCodeFolder } from "../../kernel-lib/base/kept-code.js";
import { JobFolder } from "../../kernel-lib/executors/slurm/job-folder.js";
import { TASK_TABLE } from "../../kernel-lib/experiments/tasks/table.js";
import { combinations, machine, programNamed, record, sweep, workload } from "../../kernel-lib/index.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { Store } from "../../kernel-lib/store/store.js";
import { blocksIn } from "../../kernel-lib/timing/live-points/block-table.js";
import { type Library, pointReader } from "../../kernel-lib/timing/live-points/library.js";
import { PointTimer } from "../../kernel-lib/timing/live-points/point-timer.js";
import { type ChildOptions, MAIN, startNode, startPhaselab } from "../support/child-process.js";
import { useEmptyStore } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { QUESTIONS, RELEASES, SECOND_RELEASE, untimed } from "./support.js";

const DATA_QUESTIONS = fileURLToPath(new URL("data-questions.js", import.meta.url));

async function printedBy(args: readonly string[], options?: ChildOptions) {
  const { stdout, stderr, status } = await startNode(args, options).finished;
  expect(status, stderr).toBe(0);
  return stdout;
}

const jsonFrom = async (args: readonly string[], options?: ChildOptions) => JSON.parse(await printedBy(args, options));

const stateOf = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, statSync(join(folder, name)).ctimeMs]));
const textsIn = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
const kindsOnlyIn = (names: string[], others: string[]) =>
  names
    .filter((name) => !others.includes(name))
    .map((name) => name.split("-")[0])
    .sort();

describe.each(RELEASES)("release $commit", (release) => {
  const releasedAnswers = release.uncorrected(release.json("store-answers.json"));
  const releasedEntries = readdirSync(release.path("store"));
  const answersFrom = async (store: string) =>
    release.uncorrected(await jsonFrom([QUESTIONS, packageRoot, release.commit], { env: { PHASELAB_CACHE: store } }));

  test("a store with every kind of entry gives the release's answers, and only what was wrong is computed again", async () => {
    const store = release.copyOf("store");
    const before = stateOf(store);
    expect(await answersFrom(store)).toEqual(releasedAnswers);
    const checked = await jsonFrom([MAIN, "cache", "check", "--json"], { env: { PHASELAB_CACHE: store } });
    expect(checked).toEqual({ entries: releasedEntries.length + release.entries.added.length, damaged: [] });
    expect(stateOf(store)).toMatchObject(before);
  });

  test("an empty store gives the same answers, under the same keys", async () => {
    const store = temporaryFolder();
    expect(untimed(await answersFrom(store))).toEqual(untimed(releasedAnswers));
    const entries = readdirSync(store);
    expect(kindsOnlyIn(entries, releasedEntries)).toEqual(release.entries.added);
    expect(kindsOnlyIn(releasedEntries, entries)).toEqual(release.entries.superseded);
  });

  test("a Slurm job's folder runs to the release's answers", async () => {
    const [store, name] = [temporaryFolder(), `phaselab-job-${release.commit.slice(0, 6)}`];
    cpSync(release.path(name), join(store, name), { recursive: true });
    const folder = new JobFolder(join(store, name));
    expect(folder.readStatuses([0]).get(0)).toMatchObject({ done: 1 });
    for (const task of [0, 1, 2]) {
      // Its program's path starts from the checkout.
      const { finished } = startNode(folder.command(TASK_TABLE.scripts.node, [task]).slice(2), { cwd: packageRoot });
      const ending = release.supersededTasks.includes(task)
        ? { status: 70, said: { error: { message: expect.stringMatching(/^livePoints .* submit it again$/) } } }
        : { status: 0, said: { finished: true } };
      expect(await finished).toMatchObject({ status: ending.status, stderr: "" });
      expect(JSON.parse(folder.read(`${task}.status`).toString())).toMatchObject({ format: 1, ...ending.said });
    }
    const entries = readdirSync(store).filter((file) => file !== name);
    expect(entries).toHaveLength(release.jobEntries);
    expect(releasedEntries).toEqual(expect.arrayContaining(entries));
    // The release's own entries answer what the job was not asked.
    cpSync(release.path("store"), store, { recursive: true, force: false });
    expect(untimed(await answersFrom(store))).toEqual(untimed(releasedAnswers));
  });

  test.each(["machine.json", "whole-machine.json"])("a described program on %s is the same run", async (file) => {
    const described = programNamed(release.path("files/program.json"));
    const design = release.path(`files/${file}`);
    const { fingerprint, ...answer } = release.json("files-answers.json")[file];
    const run = await record(described, design);
    expect(run).toMatchObject(answer);
    // The release gave `stdinFile` as a pipe, which was wrong for a program that seeks, so its stored runs must not answer.
    expect(run.fingerprint).not.toBe(fingerprint);
    expect(await record({ ...described, stdinIsFile: false }, design)).toMatchObject({ fingerprint, ...answer });
  });

  test("a project's executed notebook is found, exports the same tables, and is reproduced", async () => {
    const cwd = release.copyOf("project");
    const phaselab = (...args: string[]) => printedBy([MAIN, ...args], { cwd });
    await phaselab("export", "study", "--to", "tables");
    expect(textsIn(join(cwd, "reports/study"))).toEqual(textsIn(release.path("tables")));
    await phaselab("export", "study");
    const report = readFileSync(join(cwd, "reports/study.html"), "utf8");
    for (const part of [
      "CPI over time",
      "<svg",
      "The error is 0.",
      "The error is small",
      "sdot tiny",
      ...release.studySummary,
    ])
      expect(report).toContain(part);

    expect(await phaselab("verify")).toContain(`reproduced (outputs: ${release.studyOutputs},`);
    await phaselab("run", "study");
    const claims = JSON.parse(readFileSync(join(cwd, "reports/study.claims.json"), "utf8"));
    expect(claims).toMatchObject(release.json("study.claims.json"));
  });
});

describe("the formats that the first release has no fixture of", () => {
  const release = SECOND_RELEASE;

  test("live-points of version 1 take the cycles that the release gave them", () => {
    const { entries } = useEmptyStore(release.copyOf("store"));
    const read = (kind: string) => entries(kind).map((path) => new Store().read(basename(path, ".entry")) as never);
    const [{ library }]: { library: Library }[] = read("livePoints");
    const [shelf] = library.shelves;
    const pointAt = pointReader(shelf, blocksIn(library.blocks));
    const today = combinations({ rob: [16, 32], ways: [2, 4] }).map(({ rob, ways }) => {
      const timer = new PointTimer(library, machine("ar-1", { core: { rob }, l2: { ways } }), 2000);
      return shelf.index.map((_, place) => timer.cycles(pointAt(place), 2000)).join();
    });
    const released = read("pointTiming").map(({ cycles }: { cycles: Float64Array }) => cycles.join());
    expect(today.sort()).toEqual(released.sort());
  });

  test("its sweep has today's designs, and nearly their CPIs", async () => {
    const grid = { "core.rob": [16, 32], "l2.ways": [2, 4] };
    const designs = (await sweep(workload("sdot", { scale: "tiny" }), "ar-1", grid)).objects();
    for (const [index, { design, changes, cpi }] of release.json("store-answers.json").sweep.entries())
      expect(designs[index]).toMatchObject({ design, changes, cpi: expect.closeTo(cpi, 1) });
  });

  test("claims, the plan, the manifest and the pinned packages say what they said", async () => {
    // The library finds data/ beside its own code, so a link to that code would not do.
    const checkout = temporaryFolder();
    for (const name of ["dist", "package.json"])
      cpSync(join(packageRoot, name), join(checkout, name), { recursive: true });
    cpSync(release.path("data"), join(checkout, "data"), { recursive: true });
    for (const name of ["node_modules", "data/machines", "data/workloads/bin"])
      symlinkSync(join(packageRoot, name), join(checkout, name));
    expect(await jsonFrom([DATA_QUESTIONS, checkout])).toMatchObject(release.json("data-answers.json"));
  });

  test("an installed Debian program is listed with its packages, and is not installed again", async () => {
    const folder = join(useEmptyStore().folder, "debian");
    cpSync(release.path("debian"), folder, { recursive: true });
    const { programs } = await jsonFrom([MAIN, "suite", "list", "--json"]);
    const { packages } = release.json("debian/gzip/phaselab-packages.json");
    expect(programs.filter(({ installed }) => installed)).toMatchObject([{ name: "debian/gzip", packages }]);

    const noPackages = temporaryFolder();
    const installation = await jsonFrom([MAIN, "suite", "install", "gzip", "--from", noPackages, "--json"]);
    expect(installation).toMatchObject({ folder, installed: [], alreadyInstalled: ["debian/gzip"], lacking: {} });
  });

  // A footprint and a translation. Machine code is left out, since it is for one processor.
  test("kept code changes nothing of a run, and can be pruned", async () => {
    useEmptyStore();
    mkdirSync(keptCodeFolder(), { mode: 0o700 });
    cpSync(release.path("kept-code"), keptCodeFolder(), { recursive: true });
    const { exitCode: status, stdout, stderr } = release.json("kept-code-answers.json");
    const { finished } = startPhaselab(["exec", "sdot", "--scale", "tiny"], { input: "" });
    expect(await finished).toEqual({ status, stdout, stderr });
    await printedBy([MAIN, "cache", "prune", "--all"]);
    expect(readdirSync(keptCodeFolder())).toEqual([]);
  });
});
