// V8 counts a program's whole address space as memory in use, so it collects all of the host's garbage for each new one.
// That takes longer than a short run does, so a small program leaves its memory to the next.
import { WASM_PAGE_BYTES } from "../wasm/module-writer.js";
import { ADDRESS_LIMIT, GUEST_BASE } from "./layout.js";

/** Byte offsets in the linear memory. */
export interface Extent {
  start: number;
  end: number;
}

const WASM_PAGES = (GUEST_BASE + ADDRESS_LIMIT) / WASM_PAGE_BYTES + 1;
/** More would take longer to clear than a new memory costs, and would be missed while it waits. */
const MOST_BYTES = 2 ** 26;

let spare: { memory: WebAssembly.Memory; written: readonly Extent[] } | undefined;

export function takeMemory(): WebAssembly.Memory {
  if (spare === undefined) return new WebAssembly.Memory({ initial: WASM_PAGES, maximum: WASM_PAGES });
  const { memory, written } = spare;
  spare = undefined;
  const bytes = new Uint8Array(memory.buffer);
  for (const { start, end } of written) bytes.fill(0, start, end);
  return memory;
}

/** `written` must cover all that its next user expects to be zero and may not be. */
export function leaveMemory(memory: WebAssembly.Memory, written: readonly Extent[]): void {
  const bytes = written.reduce((total, { start, end }) => total + end - start, 0);
  if (bytes <= MOST_BYTES) spare = { memory, written };
}
