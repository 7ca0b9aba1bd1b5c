import type { Output } from "./output.js";

/** A notebook's kernel, as far as showing things needs one. */
export interface Host {
  /** Whether a cell is there to take outputs. */
  hasCell(): boolean;
  /** Adds an output to the running cell, or with `update` replaces the earlier one that has the same id. */
  send(output: Output, display?: { id: string; update: boolean }): void;
}

let current: Host | undefined;

export const setHost = (host: Host): void => void (current = host);

/** Undefined in a plain script. */
export const host = (): Host | undefined => current;
