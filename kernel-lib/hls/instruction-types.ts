import { INSTRUCTION_KINDS, type InstructionKind } from "../model/events.js";

/** The five types that HLS tells apart. */
export const INSTRUCTION_TYPES = ["integer", "float", "load", "store", "branch"] as const;

export type InstructionType = (typeof INSTRUCTION_TYPES)[number];

export function typeOf(kind: InstructionKind): InstructionType {
  if (kind === "load" || kind === "atomic") return "load";
  if (kind === "store") return "store";
  return kind.startsWith("int") ? "integer" : kind.startsWith("fp") ? "float" : "branch";
}

/** The same by index, as scripts give kinds. */
export const TYPE_AT: readonly InstructionType[] = INSTRUCTION_KINDS.map(typeOf);

export const accessesMemory = (type: InstructionType): boolean => type === "load" || type === "store";

export const accessCount = (kinds: readonly InstructionKind[]): number =>
  kinds.map(typeOf).filter(accessesMemory).length;
