import { lacksAwait, requireAwaited } from "../base/awaited.js";
import { isArqueroTable } from "./rows.js";

/**
 * JSON text that also takes Arquero tables (as rows), typed arrays and BigInts.
 * `nonFinite` says what stands for NaN and the infinities, which JSON lacks. `caller` is blamed for a promise.
 */
export function toJson(value: unknown, nonFinite: (value: number) => string | null, caller: string): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, converted: unknown) {
    // By now toJSON has turned a table into a string, so look at the original.
    const original = this[key];
    if (lacksAwait(original)) requireAwaited(`${caller}: ${Array.isArray(this) ? "an item" : `"${key}"`}`, original);
    if (isArqueroTable(original)) return original.objects();
    if (ArrayBuffer.isView(original)) return Array.from(original as Float64Array);
    if (typeof original === "bigint") return Number.isSafeInteger(Number(original)) ? Number(original) : `${original}`;
    return typeof converted === "number" && !Number.isFinite(converted) ? nonFinite(converted) : converted;
  });
}
