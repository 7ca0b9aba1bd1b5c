// A notebook hashes each profile dozens of times. One that cannot change need not be laid out again for that.
import { fromColumns, type ProfileColumns, toColumns } from "./columns.js";
import type { HlsProfile } from "./profile.js";

const origins: WeakMap<HlsProfile["blocks"], { thinned: HlsProfile["thinned"]; given: ProfileColumns }> = new WeakMap();

/** Its blocks are read-only. Their streams cannot be, but are views of a column, which therefore changes with them. */
export function frozenProfile(original: ProfileColumns): HlsProfile {
  const given = structuredClone(original);
  const profile = fromColumns(given);
  freeze(profile.blocks);
  freeze(profile.thinned);
  origins.set(profile.blocks, { thinned: profile.thinned, given });
  return profile;
}

export function columnsOf(profile: HlsProfile): ProfileColumns {
  const { code, locality, blocks, thinned } = profile;
  const origin = origins.get(blocks);
  return origin && origin.thinned === thinned ? { ...origin.given, code, locality } : toColumns(profile);
}

function freeze(value: unknown): void {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
  for (const part of Array.isArray(value) ? value : Object.values(value)) freeze(part);
  Object.freeze(value);
}
