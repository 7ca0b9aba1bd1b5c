import { LEDGER_COLUMNS } from "../../model/ledger.js";
import { type CodeFile, codeFilesOf } from "../../programs/code-files.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import { checkedExecutable } from "../../programs/start-checked.js";
import { warnAbout } from "../../programs/start.js";
import { type Located, locateSites, type SiteInFile } from "./locate.js";
import type { Site, StoredLedger } from "./site-book.js";

/** Where each of a ledger's sites is. Names are not stored, but read from the program's own files. */
export function placesOf(snapshot: Snapshot, ledger: StoredLedger): Located[] {
  const fileOf = fileFinder(snapshot, ledger);
  const called = calledSites(ledger);
  // A file that is mapped several times, as it is by a program that runs again, has each of its functions once.
  const byFile = new Map<string | undefined, { file?: CodeFile; sites: (SiteInFile & { index: number })[] }>();
  for (const [index, site] of ledger.sites.entries()) {
    const file = fileOf(site);
    const path = site.image === undefined ? file?.name : ledger.images[site.image].path;
    const group = byFile.get(path) ?? { file, sites: [] };
    group.sites.push({ index, address: BigInt(site.address) - BigInt(file?.shift ?? 0), isCalled: called.has(index) });
    byFile.set(path, group);
  }
  const places: Located[] = [];
  for (const { file, sites } of byFile.values()) {
    const located = locateSites(file, sites, (message) => warnAbout(snapshot.program, message));
    sites.forEach(({ index }, place) => (places[index] = located[place]));
  }
  return places;
}

/** A trace has no files, and neither has code that a program wrote as it ran. */
function fileFinder(snapshot: Snapshot, { images }: StoredLedger): (site: Site) => CodeFile | undefined {
  const executable = checkedExecutable(snapshot);
  if (executable === undefined) return () => undefined;
  const files = codeFilesOf(snapshot.program, executable, images);
  const fixed = files.slice(0, files.length - images.length);
  return ({ image, address }) =>
    image === undefined
      ? fixed.find(({ start, end }) => start <= Number(address) && Number(address) < end)
      : files[fixed.length + image];
}

function calledSites({ pages }: StoredLedger): Set<number> {
  const calls = LEDGER_COLUMNS.indexOf("calls");
  return new Set(
    pages.flatMap(({ sites, figures }) =>
      [...sites].filter((_, index) => figures[index * LEDGER_COLUMNS.length + calls] > 0),
    ),
  );
}
