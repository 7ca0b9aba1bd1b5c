import { randomUUID } from "node:crypto";
import { readdirSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bytesFrom } from "../../kernel-lib/base/hash.js";
import { Store } from "../../kernel-lib/store/store.js";
import { startCommand, temporaryFolders } from "../notebook/support.js";

const folderWith = temporaryFolders();
const incompressible = new Uint8Array(bytesFrom("any text", 100_000));
const entry = (digit: number) => `recording-${String(digit).repeat(64)}.entry`;

/** A store with a stranger's file, and entries 0 to 3 of a little over 0.1 MB, each that many days old. */
function filledStore() {
  const folder = folderWith({ "notes.txt": "mine" });
  const age = (name: string, days: number) => utimesSync(join(folder, name), 0, Date.now() / 1000 - days * 86_400);
  for (const days of [0, 1, 2, 3]) {
    new Store(folder).write(entry(days).replace(".entry", ""), incompressible);
    age(entry(days), days);
  }
  const cache = (...args: string[]) => startCommand(folder, ["cache", ...args], { PHASELAB_CACHE: folder }).finished;
  return { folder, age, cache };
}

test("cache counts the entries and nothing else", async () => {
  const { folder, cache } = filledStore();
  expect(JSON.parse((await cache("--json")).stdout)).toMatchObject({ folder, entries: 4, kinds: [{ entries: 4 }] });
});

test("check finds damage, and prune removes only that and abandoned drafts", async () => {
  const { folder, age, cache } = filledStore();
  truncateSync(join(folder, entry(1)), 500);
  const [abandoned, beingWritten] = [7, 8].map((digit) => `${entry(digit)}.${randomUUID()}.draft`);
  for (const draft of [abandoned, beingWritten]) writeFileSync(join(folder, draft), "");
  age(abandoned, 1);
  expect(await cache("check")).toMatchObject({ status: 1, stdout: expect.stringContaining(`${entry(1)}: damaged`) });
  await cache("prune");
  expect(readdirSync(folder)).toEqual(["notes.txt", ...[0, 2, 3].map(entry), beingWritten]);
  expect((await cache("check")).status).toBe(0);
});

test.each([
  [
    ["--older-than", "2.5"],
    [0, 1, 2],
  ],
  [
    ["--max-size", "0.25"],
    [0, 1],
  ],
  [["--all"], []],
  [
    ["--max-size", "-1"],
    [0, 1, 2, 3],
  ],
])("prune %j keeps %j", async (args, kept) => {
  const { folder, cache } = filledStore();
  await cache("prune", ...args);
  expect(readdirSync(folder)).toEqual(["notes.txt", ...kept.map(entry)]);
});
