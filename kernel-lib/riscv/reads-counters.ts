import { InputError } from "../base/input-error.js";
import { parseElf } from "./elf.js";
import { EXECUTE } from "./layout.js";

/** The halves of `csrrs rd, cycle, x0`, and of the same for `time` and `instret`. */
const Lower = { mask: 0xf07f, match: 0x2073 } as const;
const UPPER_HALVES = [0xc000, 0xc010, 0xc020];

/** Whether an executable's code holds `rdcycle`, `rdtime` or `rdinstret`. Data among the code can pass for one. */
export function mayReadCounters(file: Uint8Array): boolean {
  try {
    return parseElf(file, "").segments.some(({ permissions, contents }) => permissions & EXECUTE && hasRead(contents));
  } catch (error) {
    // A file that cannot be run is refused by whatever starts it.
    if (error instanceof InputError) return false;
    throw error;
  }
}

function hasRead(code: Uint8Array): boolean {
  const view = new DataView(code.buffer, code.byteOffset, code.length);
  for (let at = 0; at + 4 <= code.length; at += 2) {
    const isRead = (view.getUint16(at, true) & Lower.mask) === Lower.match;
    if (isRead && UPPER_HALVES.includes(view.getUint16(at + 2, true))) return true;
  }
  return false;
}
