import { z } from "zod";
import { InputError } from "../../base/input-error.js";
import type { OptionTable } from "../../base/options.js";
import { aWholeNumber } from "../../base/schemas.js";

/** Which part of a run is studied. */
export interface RegionOptions {
  /**
   * A function's name, for all the time inside its calls; "markers", for what gem5's m5ops mark; or a range of
   * instructions, such as "2e9..3e9".
   */
  region?: string;
  /** How many instructions before the region warm the caches and the predictor. By default, 100 million. */
  regionWarming?: number;
}

export const DEFAULT_WARMING = 100_000_000;

export const REGION_OPTIONS = {
  region: z.string().describe('a name, "markers" or a range such as "2e9..3e9"').optional(),
  regionWarming: aWholeNumber(0).optional(),
} as OptionTable<RegionOptions>;

export type Region = { kind: "function"; name: string } | { kind: "markers" } | Range;

export interface Range {
  kind: "range";
  start: number;
  end: number;
}

/** Where a region lies in its run: the instruction at which each visit starts, then the one before which it ends. */
export type Visits = Float64Array;

export function parseRegion(text: string): Region {
  if (text === "markers") return { kind: "markers" };
  // A function's name may have dots, but never starts with one or with a digit.
  if (!/^\s*([-\d.]|$)/.test(text)) return { kind: "function", name: text.trim() };
  const bounds = text.split("..").map((bound) => bound.trim().replaceAll(/[_,]/g, ""));
  const start = Number(bounds[0]);
  const end = bounds[1] === "" ? Number.MAX_SAFE_INTEGER : Number(bounds[1]);
  if (bounds.length !== 2 || ![start, end].every(Number.isSafeInteger) || start < 0 || end <= start) {
    throw new InputError(
      `the region "${text}" must be a function's name, "markers", or a rising range of instructions such as 2e9..3e9`,
    );
  }
  return { kind: "range", start, end };
}

/** The same program, of which only this region is studied. */
export function withRegion<Subject extends RegionOptions & { name: string; trace?: object }>(
  subject: Subject,
  { region = subject.region, regionWarming = subject.regionWarming }: RegionOptions,
): Subject {
  if (region === undefined) {
    if (regionWarming === undefined) return subject;
    throw new InputError(`${subject.name}: has no region, so the warming before one does not apply`);
  }
  if (parseRegion(region).kind !== "range" && subject.trace)
    throw new InputError(`${subject.name}: a trace has no functions or markers, so its region must be a range`);
  return { ...subject, region, ...(regionWarming !== undefined && { regionWarming }) };
}

/** What a region adds to a key. A program with none adds nothing, so that its stored results still hold. */
export function regionIdentity({ region, regionWarming = DEFAULT_WARMING }: RegionOptions): unknown[] {
  return region === undefined ? [] : [{ region: parseRegion(region), regionWarming }];
}

/** A range ends the run. */
export function endOf({ region }: RegionOptions): number {
  const parsed = region === undefined ? undefined : parseRegion(region);
  return parsed?.kind === "range" ? parsed.end : Number.MAX_SAFE_INTEGER;
}

export function lengthOf(visits: Visits): number {
  return visits.reduce((length, bound, index) => length + (index % 2 === 0 ? -bound : bound), 0);
}
