// The files of data/claims/. docs/results.md describes them.
import { readdirSync, readFileSync } from "node:fs";
import { InputError } from "../base/input-error.js";
import type { Test } from "./rules.js";

/** What a paper says, and the rule that decides whether we find the same. */
export interface PublishedClaim {
  id: string;
  claim: string;
  paper: string | number;
  rule: string;
  /** The name of the notebook's chart or table that shows it. */
  figure?: string;
}

/** The least of something that a claim's programs must have. */
export interface Need {
  quantity: string;
  least: number;
  /** How that follows from the paper's own figures. */
  because: string;
  /** The change that ended it. */
  until?: string;
}

/** A rule or a reading that changed after results had been seen. */
export interface Change {
  /** Of the paper, which is the reason. */
  section: string;
  now: string;
  before: string;
  /** The first edition of the notebook to have it. Default 1. */
  edition?: number;
}

export interface FiledClaim extends PublishedClaim {
  /** The rule, as limits on some figures. */
  test?: Test;
  /** Keys of the file's `needs` and `changes`. */
  needs?: string[];
  changed?: string[];
  /** The rule of the first release, and the change that replaced it. */
  earlier?: { rule: string; test?: Test; change: string };
  /** Something of ours, and not the paper's, on which the verdict depends. */
  restsOn?: string;
  /** Whether it rests on timings, which differ from run to run. */
  wallClock?: boolean;
}

export interface PaperFile {
  claims: FiledClaim[];
  needs?: Record<string, Need>;
  changes?: Record<string, Change>;
}

const FOLDER = new URL("../../data/claims/", import.meta.url);

/**
 * The published numbers behind a bundled notebook, as data/claims/ has them.
 *
 * @example paperData<{ numbers: { savingOverSmarts: number } }>("pgss").numbers.savingOverSmarts
 */
export function paperData<Data = Record<string, unknown>>(notebook: string): Data {
  const known = readdirSync(FOLDER).map((file) => file.replace(/\.json$/, ""));
  if (!known.includes(notebook)) throw new InputError(`${notebook}: no such paper; the papers are ${known.join(", ")}`);
  return JSON.parse(readFileSync(new URL(`${notebook}.json`, FOLDER), "utf8"));
}
