// The executable and the libraries of a run, where they lay in memory, and their functions.
import { posix } from "node:path";
import type { CodeImage } from "../riscv/code-images.js";
import { demangled } from "../riscv/demangle.js";
import { parseElf } from "../riscv/elf.js";
import { EXECUTE } from "../riscv/layout.js";
import { FileSystem } from "../riscv/linux/files/file-system.js";
import { copyPathOf } from "../riscv/linux/files/proc.js";
import { functionSymbols } from "../riscv/symbols.js";
import { argumentList, type Program } from "./program.js";
import { executablePathOf } from "./sysroot.js";

/** A stretch of memory that holds code from one file. */
export interface CodeFile {
  /** Without its folder, such as "libc.so.6". */
  name: string;
  isExecutable: boolean;
  /** Undefined if it is no ELF file, or was in the program's own /tmp. */
  contents: Buffer | undefined;
  start: number;
  end: number;
  /** What is added to an address in the file, as its symbols give it, to get the address in memory. */
  shift: number;
}

export interface ProgramFunction {
  /** As the linker knows it, such as "_Z3BFSRK5Graphi". */
  symbol: string;
  /** Demangled, such as "BFS(Graph const&, int)". */
  name: string;
  file: CodeFile;
  /** In memory. A symbol that gives no size has `end` at `start`. */
  start: number;
  end: number;
}

/** The code of an executable that is linked for fixed addresses, if it is, and then each of the images. */
export function codeFilesOf(program: Program, executable: Buffer, images: readonly CodeImage[]): CodeFile[] {
  const files = new FileSystem({ sysroot: program.sysroot, read: [...program.read, ...program.write] });
  const [ownName] = argumentList(program);
  const ownPath = executablePathOf(program) ?? copyPathOf(ownName);
  const mapped = images.map((image): CodeFile => {
    const { path, start, end } = image;
    const isExecutable = path === ownPath;
    const file = isExecutable ? executable : files.readFile(path);
    const contents = file?.toString("latin1", 0, 4) === "\x7fELF" ? file : undefined;
    const name = isExecutable ? ownName : posix.basename(path);
    return { name, isExecutable, contents, start, end, shift: shiftOf(image, contents) };
  });
  return [...fixedCodeOf(ownName, executable), ...mapped];
}

/** Every function in them that has a symbol, once for each of its aliases. */
export function functionsIn(files: readonly CodeFile[]): ProgramFunction[] {
  return files.flatMap((file) =>
    (file.contents ? functionSymbols(file.contents) : []).flatMap(({ name: symbol, address, bytes }) => {
      const start = address + file.shift;
      if (start < file.start || start >= file.end) return [];
      return { symbol, name: demangled(symbol), file, start, end: start + bytes };
    }),
  );
}

function fixedCodeOf(name: string, contents: Buffer): CodeFile[] {
  const { positionIndependent, segments } = parseElf(contents, name);
  if (positionIndependent) return [];
  return segments
    .filter(({ permissions }) => permissions & EXECUTE)
    .map(({ address, bytes }) => ({
      name,
      isExecutable: true,
      contents,
      start: address,
      end: address + bytes,
      shift: 0,
    }));
}

/** A mapping starts at a page, which may be before its segment does. */
function shiftOf({ path, start, offset }: CodeImage, file: Buffer | undefined): number {
  const segments = file ? parseElf(file, path).segments : [];
  const code = segments.find((one) => one.permissions & EXECUTE && one.offset + one.contents.length > offset);
  return start - offset - (code ? code.address - code.offset : 0);
}
