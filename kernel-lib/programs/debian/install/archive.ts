import { ARCHITECTURE, type Package } from "../pins.js";

export interface Offer extends Package {
  /** Where its file is, in the archive's own terms. */
  readonly location: string;
  /** Set if `sha256` is only that of the file itself, with no index to hold it to. */
  readonly unchecked?: true;
}

/** Somewhere to get Debian's packages. */
export interface Archive {
  /** For messages. */
  readonly name: string;
  /** Whether the signature of its index has been checked. */
  readonly isSigned?: true;
  /** Every version that it has of these packages. */
  offers(names: readonly string[]): Promise<Offer[]>;
  /** The path of each one's file, which has not been checked yet. */
  fetch(offers: readonly Offer[]): Promise<string[]>;
}

/** What an archive has to work with. */
export interface Workspace {
  /** An empty folder, which is removed afterwards. */
  readonly folder: string;
  /** One that outlives a failure. It may not exist. */
  readonly kept: string;
  readonly signal: AbortSignal;
  say(message: string): void;
}

export const fieldOf = (stanza: string, field: string): string =>
  new RegExp(`^${field}:[ \\t]*(.*?)\\s*$`, "im").exec(stanza)?.[1] ?? "";

export const isForUs = (stanza: string): boolean => [ARCHITECTURE, "all"].includes(fieldOf(stanza, "Architecture"));

/** From the text of a package index. */
export function offersIn(index: string, names: readonly string[]): Offer[] {
  return index
    .split(/\r?\n\r?\n/)
    .filter((stanza) => names.includes(fieldOf(stanza, "Package")) && isForUs(stanza))
    .map((stanza) => ({
      name: fieldOf(stanza, "Package"),
      version: fieldOf(stanza, "Version"),
      sha256: fieldOf(stanza, "SHA256").toLowerCase(),
      location: fieldOf(stanza, "Filename"),
    }));
}
