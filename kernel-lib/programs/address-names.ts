import type { CodeImage } from "../riscv/code-images.js";
import { hex } from "../riscv/program-error.js";
import { addressNamer } from "../riscv/symbols.js";
import { type CodeFile, codeFilesOf } from "./code-files.js";
import type { Program } from "./program.js";

type Namer = (address: number) => string;

/** "main+0x5c" in the executable, "qsort_r+0x20 (libc.so.6)" in a library, and "libc.so.6+0x3a1c2" with no symbol. */
export function programAddressNamer(program: Program, executable: Buffer, images: readonly CodeImage[]): Namer {
  const files = codeFilesOf(program, executable, images).map((file) => ({ ...file, nameOf: namerOf(file) }));
  return (address) => {
    const file = files.findLast(({ start, end }) => start <= address && address < end);
    return file ? file.nameOf(address - file.shift) : hex(address);
  };
}

function namerOf({ name, isExecutable, contents, shift }: CodeFile): Namer {
  const symbolAt = contents ? addressNamer(contents) : hex;
  return (address) => {
    const symbol = symbolAt(address);
    if (symbol === hex(address)) return shift === 0 ? symbol : `${name}+${symbol}`;
    return isExecutable ? symbol : `${symbol} (${name})`;
  };
}
