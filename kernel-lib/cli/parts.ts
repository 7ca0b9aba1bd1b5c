// The --parts flag.
import type { Machine } from "../timing/machine-type.js";
import { type KnownParts, partsIn } from "../timing/typed/fields.js";

interface PartsFlags {
  parts?: string[];
}

/** Reading them takes a compiler, which is loaded only if there are any. */
export async function partsFrom({ parts: files }: PartsFlags): Promise<KnownParts> {
  return files ? (await import("../own-parts/load.js")).loadParts(...files) : {};
}

export function warnIfUnused({ parts: files }: PartsFlags, machines: readonly Machine[]): void {
  if (files && machines.flatMap(partsIn).length === 0)
    console.error(`phaselab: no part of ${files.join(", ")} is used; name one in the machine's file, or with --vary`);
}
