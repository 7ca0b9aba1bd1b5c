// Each sample's results are in a folder of its name. If Phaselab started the simulator, it leaves a record there.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { writingUserFile } from "../../base/user-files.js";
import { readUserJson } from "../../base/user-json.js";

export interface RunRecord {
  /** Hashes of the manifest, and of the command with the files that it names. */
  readonly study: string;
  readonly simulator: string;
  readonly command: readonly string[];
  readonly finished: boolean;
}

const RECORD_FILE = "phaselab-run.json";
const RECORD_VERSION = 1;

/** What the simulator printed. */
export const OUTPUT_FILE = "output.txt";

export const resultsFolder = (folder: string, results?: string): string => results || join(folder, "results");

export function readRecord(out: string): RunRecord | undefined {
  const path = join(out, RECORD_FILE);
  if (!existsSync(path)) return undefined;
  const { version, ...record } = readUserJson(path, "the record of a run");
  if (version !== RECORD_VERSION)
    throw new InputError(`${path}: is of version ${version}, which needs a newer Phaselab`);
  return record as unknown as RunRecord;
}

export function writeRecord(out: string, record: RunRecord): void {
  writingUserFile(out, () => {
    mkdirSync(out, { recursive: true });
    writeFileSync(join(out, RECORD_FILE), `${JSON.stringify({ version: RECORD_VERSION, ...record })}\n`);
  });
}

export const removeResults = (out: string): void =>
  writingUserFile(out, () => rmSync(out, { recursive: true, force: true }));
