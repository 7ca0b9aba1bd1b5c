import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { draftPath, writerHasEnded } from "../../../base/draft-names.js";
import { hashFile } from "../../../base/hash.js";
import { InputError } from "../../../base/input-error.js";
import { withUserFile } from "../../../base/user-files.js";
import { differenceFromPins, installedPackages, rootOf, suiteFolder } from "../installed.js";
import { type Package, pinnedPackages } from "../pins.js";
import { recipeOf, shortName } from "../recipes.js";
import { aptArchive } from "./apt-archive.js";
import type { Archive, Offer, Workspace } from "./archive.js";
import { readDeb } from "./deb.js";
import { folderArchive } from "./folder-archive.js";
import { mirrorArchive } from "./mirror-archive.js";
import { RootWriter, type Unpacked } from "./root.js";
import { compareVersions } from "./versions.js";

export interface InstallOptions {
  mirror?: string;
  from?: string;
  /** Also replaces the programs that are installed already. */
  force?: boolean;
  signal: AbortSignal;
  say(message: string): void;
}

export interface Installation {
  installed: string[];
  alreadyInstalled: string[];
  /** Programs that were left out, with the packages that the archive lacks. */
  lacking: Record<string, string[]>;
}

/** What has been fetched stays here until an install succeeds, so that the next try goes on where this one stopped. */
const DOWNLOADS = ".downloads";

/** Installs programs of the Debian suite. Everything is checked and unpacked aside, and then moved into place. */
export async function installSuite(programs: readonly string[], options: InstallOptions): Promise<Installation> {
  const { mirror, from, force, signal, say } = options;
  programs.forEach(recipeOf);
  // Another archive may have the pinned versions that apt's has lost.
  const isElsewhere = mirror !== undefined || from !== undefined;
  const isWanted = (program: string): boolean =>
    !installedPackages(program) || (isElsewhere && differenceFromPins(program) !== undefined);
  const wanted = programs.filter((program) => force || isWanted(program));
  const alreadyInstalled = programs.filter((program) => !wanted.includes(program));
  if (wanted.length === 0) return { installed: [], alreadyInstalled, lacking: {} };

  const folder = newWorkFolder();
  try {
    const workspace = { folder, kept: join(suiteFolder(), DOWNLOADS), signal, say };
    const archive =
      from !== undefined
        ? folderArchive(from, workspace)
        : mirror !== undefined
          ? mirrorArchive(mirror, workspace)
          : aptArchive(workspace);
    say(`Reading the list of packages in ${archive.name}`);
    const offers = await archive.offers(pinsOf(wanted).map(({ name }) => name));
    const missing = (program: string): string[] =>
      pinnedPackages(program).flatMap(({ name }) => (offers.some((offer) => offer.name === name) ? [] : name));
    const installed = wanted.filter((program) => missing(program).length === 0);
    const chosen = pinsOf(installed).map((pin) => choose(pin, offers, archive, say));
    if (chosen.length > 0) await place(installed, await unpack(chosen, archive, workspace), workspace);
    rmSync(workspace.kept, { recursive: true, force: true });
    const lacking = wanted
      .filter((program) => !installed.includes(program))
      .map((program) => [program, missing(program)]);
    return { installed, alreadyInstalled, lacking: Object.fromEntries(lacking) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const pinsOf = (programs: readonly string[]): Package[] => [
  ...new Map(programs.flatMap(pinnedPackages).map((pin) => [pin.name, pin])).values(),
];

/** Also removes those of installs that were killed. */
function newWorkFolder(): string {
  const suite = suiteFolder();
  const folder = draftPath(join(suite, "install"));
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(
      `${suite}: cannot be written (${(error as Error).message}); set PHASELAB_CACHE to another folder`,
    );
  }
  for (const name of readdirSync(suite).filter(writerHasEnded))
    rmSync(join(suite, name), { recursive: true, force: true });
  return folder;
}

/** The pinned version, held to its pinned hash; failing that, the newest. */
function choose(pin: Package, offers: readonly Offer[], archive: Archive, say: Workspace["say"]): Offer {
  const candidates = offers
    .filter(({ name }) => name === pin.name)
    .sort((a, b) => compareVersions(b.version, a.version));
  const pinned =
    candidates.find(({ sha256 }) => sha256 === pin.sha256) ?? candidates.find(({ version }) => version === pin.version);
  if (pinned) return { ...pinned, sha256: pin.sha256 };
  const [{ version, unchecked }] = candidates;
  say(
    `${pin.name}: ${archive.name} has only ${compareVersions(version, pin.version) > 0 ? "the newer" : "the older"} ${version}, ` +
      `not the pinned ${pin.version}. That one is installed, so figures may differ from the published ones` +
      (unchecked ? "; no Packages index lists it, so its hash is not checked" : "") +
      (!unchecked && !archive.isSigned
        ? "; its hash is checked against the index, but the index's signature is not"
        : ""),
  );
  return candidates[0];
}

async function unpack(
  offers: readonly Offer[],
  archive: Archive,
  { folder, signal, say }: Workspace,
): Promise<Unpacked[]> {
  say(`Fetching ${offers.length} packages`);
  const paths = await archive.fetch(offers);
  for (const [index, { location, sha256 }] of offers.entries()) {
    const found = withUserFile(location, () => hashFile(paths[index]));
    if (found !== sha256)
      throw new InputError(`${location}: its SHA-256 hash is ${found}, and should be ${sha256}; nothing was installed`);
  }
  say("Unpacking");
  const unpacked: Unpacked[] = [];
  for (const [index, offer] of offers.entries()) {
    unpacked.push({ ...offer, files: await readDeb(paths[index], "data", folder, offer.location) });
    await setImmediate();
    signal.throwIfAborted();
  }
  return unpacked;
}

async function place(
  programs: readonly string[],
  unpacked: readonly Unpacked[],
  { folder, signal }: Workspace,
): Promise<void> {
  const writer = new RootWriter();
  const draftOf = (program: string): string => join(folder, "roots", shortName(program));
  for (const program of programs) {
    const { executable, links = {} } = recipeOf(program);
    const packages = pinnedPackages(program).flatMap(({ name }) => unpacked.filter((one) => one.name === name));
    writer.write(draftOf(program), packages, links);
    if (!existsSync(join(draftOf(program), executable)))
      throw new InputError(`${program}: its packages have no ${executable}`);
    await setImmediate();
    signal.throwIfAborted();
  }
  for (const program of programs) {
    if (existsSync(rootOf(program))) renameSync(rootOf(program), `${draftOf(program)}.old`);
    renameSync(draftOf(program), rootOf(program));
  }
}
