import { type Command, InvalidArgumentError } from "commander";
import { keptCodeFiles, pruneKeptCode } from "../../base/kept-code.js";
import { showTable } from "../../display/table.js";
import { removeStrandedLegs } from "../../experiments/relays.js";
import { Store } from "../../store/store.js";
import { isDamaged, prune, type StoredFile, storedFiles } from "../../store/upkeep.js";

interface CacheFlags {
  json?: boolean;
  olderThan?: number;
  maxSize?: number;
  all?: boolean;
}

const MEGABYTE = 1_000_000;
const DAY = 86_400_000;

export function addCacheCommand(program: Command): void {
  const cache = program.command("cache").description("show, check or prune the store of results");
  const add = (name: string, description: string, action: (flags: CacheFlags) => void): Command =>
    cache
      .command(name, { isDefault: name === "show" })
      .description(description)
      .option("--json", "print one JSON object")
      .action(action);
  add("show", "say where the store is and what it holds (the default)", show);
  add("check", "test every entry's checksum; exits with 1 if any is damaged", check);
  add("prune", "remove damaged entries and abandoned drafts, and with an option more", remove)
    .option("--older-than <days>", "also entries written longer ago than this", amount)
    .option("--max-size <megabytes>", "also the oldest entries, until the rest fit", amount)
    .option("--all", "every entry, and all translated code");
}

function amount(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It should be a number, 0 or more.");
  return Number(text);
}

const entriesOf = (store: Store): StoredFile[] => storedFiles(store).filter(({ isDraft }) => !isDraft);
const bytesOf = (files: { bytes: number }[]): number => files.reduce((sum, { bytes }) => sum + bytes, 0);
const sizeOf = (files: { bytes: number }[]): string => `${(bytesOf(files) / MEGABYTE).toFixed(1)} MB`;
const count = ({ length }: StoredFile[]): string => `${length} ${length === 1 ? "entry" : "entries"}`;

function show({ json }: CacheFlags): void {
  const store = new Store();
  const entries = entriesOf(store);
  const kinds = [...new Set(entries.map(({ kind }) => kind))].sort().map((kind) => {
    const ofKind = entries.filter((entry) => entry.kind === kind);
    return { kind, entries: ofKind.length, bytes: bytesOf(ofKind) };
  });
  const code = keptCodeFiles();
  const summary = {
    folder: store.folder,
    entries: entries.length,
    bytes: bytesOf(entries),
    kinds,
    codeBytes: bytesOf(code),
  };
  console.log(json ? JSON.stringify(summary) : `${store.folder}: ${count(entries)}, ${sizeOf(entries)}`);
  if (!json && kinds.length > 0) showTable(kinds);
  if (!json && code.length > 0) console.log(`Besides, ${sizeOf(code)} of translated code.`);
}

function check({ json }: CacheFlags): void {
  const store = new Store();
  const entries = entriesOf(store);
  const damaged = entries.filter((entry) => isDamaged(store, entry)).map(({ path }) => path);
  const advice = damaged.length > 0 ? " They are computed again when needed; `phaselab cache prune` removes them." : "";
  const lines = [
    ...damaged.map((path) => `${path}: damaged`),
    `${count(entries)}, ${damaged.length} damaged.${advice}`,
  ];
  console.log(json ? JSON.stringify({ entries: entries.length, damaged }) : lines.join("\n"));
  if (damaged.length > 0) process.exitCode = 1;
}

function remove({ json, olderThan, maxSize = Infinity, all }: CacheFlags): void {
  const store = new Store();
  const limits = { olderThanDays: olderThan, maxBytes: all ? 0 : maxSize * MEGABYTE };
  const removed = [...removeStrandedLegs(store), ...prune(store, limits)];
  // Code is the quicker to make again, so it gets only the room that the entries leave.
  const room = all ? 0 : maxSize * MEGABYTE - bytesOf(entriesOf(store));
  pruneKeptCode(room, olderThan === undefined ? 0 : Date.now() - olderThan * DAY);
  const summary = { removed: removed.length, bytes: bytesOf(removed) };
  console.log(json ? JSON.stringify(summary) : `Removed ${count(removed)}, ${sizeOf(removed)}.`);
}
