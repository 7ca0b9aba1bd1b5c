import { InputError } from "../base/input-error.js";
import { ADDRESS_LIMIT, EXECUTE, PAGE_BYTES, READ, WRITE } from "./layout.js";
import { hex } from "./program-error.js";

export interface Segment {
  address: number;
  /** Its size in memory; what `contents` does not fill is zero. */
  bytes: number;
  contents: Uint8Array;
  /** Where `contents` are in the file. */
  offset: number;
  permissions: number;
}

export interface Executable {
  entry: number;
  segments: Segment[];
  /** Where the program headers are once loaded. The C library finds its thread-local data through them. */
  headers: { address: number; count: number };
  executableStack: boolean;
  /** Whether its addresses count from wherever it is loaded. */
  positionIndependent: boolean;
  /** The path of the loader that a dynamically linked program starts in. */
  loader: string | undefined;
  isLibrary: boolean;
}

export const PROGRAM_HEADER_BYTES = 56;
export const FILE_HEADER_BYTES = 64;
export const RISCV = 243;
export const FileType = { object: 1, executable: 2, shared: 3 } as const;
export const SegmentType = { load: 1, dynamic: 2, interpreter: 3, stack: 0x6474e551 } as const;
const OTHER_MACHINES: Record<number, string> = {
  3: "x86",
  8: "MIPS",
  20: "PowerPC",
  21: "PowerPC64",
  40: "ARM",
  62: "x86-64",
  183: "AArch64",
  0x9026: "Alpha",
};

/** Leaves the top of the address space to a dynamic program's loader. */
const DYNAMIC_IMAGE_LIMIT = 0x7f00_0000;
/** Where a position-independent program is loaded. */
export const PROGRAM_BASE = 0x10_0000;
const HOW_TO_BUILD = "build it with riscv64-linux-gnu-gcc";
const DYNAMIC_ENTRY_BYTES = 16;
const FLAGS_TAG = 0x6ffffffb;
const IS_EXECUTABLE = 0x0800_0000;

interface ProgramHeader {
  type: number;
  permissions: number;
  offset: number;
  address: number;
  fileBytes: number;
  bytes: number;
}

/** `parseElf` for a file that is to be run. */
export function parseProgram(file: Uint8Array, name: string): Executable {
  const executable = parseElf(file, name);
  if (executable.isLibrary) throw new InputError(`${name}: a shared library, not a program that can be run`);
  return executable;
}

/** Reads a 64-bit RISC-V executable or library. `name` is for the messages. */
export function parseElf(file: Uint8Array, name: string): Executable {
  const refuse = (cause: string): never => {
    throw new InputError(`${name}: ${cause}`);
  };
  const need = (end: number, part: string): void => {
    if (end > file.length) refuse(`truncated executable: ${part} ends at byte ${end}, but the file has ${file.length}`);
  };
  const view = new DataView(file.buffer, file.byteOffset, file.length);

  if (file.length === 0) refuse("the file is empty, not an ELF executable");
  if (file.length < 4 || view.getUint32(0) !== 0x7f454c46) refuse(`not an ELF executable; ${HOW_TO_BUILD}`);
  need(FILE_HEADER_BYTES, "the ELF header");
  const littleEndian = file[5] === 1;
  const machine = view.getUint16(18, littleEndian);
  if (machine !== RISCV) {
    refuse(
      `wrong architecture: built for ${OTHER_MACHINES[machine] ?? `ELF machine ${machine}`}, not RISC-V; ${HOW_TO_BUILD}`,
    );
  }
  if (file[4] !== 2 || !littleEndian)
    refuse(`wrong architecture: 32-bit or big-endian RISC-V, not RV64; ${HOW_TO_BUILD}`);
  const fileType = view.getUint16(16, true);
  if (fileType === FileType.object) refuse(`an object file that has not been linked; ${HOW_TO_BUILD}`);

  const tableOffset = readWord(view, 32);
  const count = view.getUint16(56, true);
  need(tableOffset + count * PROGRAM_HEADER_BYTES, "the program header table");
  const headers = Array.from({ length: count }, (_, index) =>
    readProgramHeader(view, tableOffset + index * PROGRAM_HEADER_BYTES),
  );
  const positionIndependent = fileType === FileType.shared;
  if (fileType !== FileType.executable && !positionIndependent) refuse(`not an executable (ELF type ${fileType})`);
  const base = positionIndependent ? PROGRAM_BASE : 0;
  const contentsOf = (type: number, part: string): Buffer | undefined => {
    const header = headers.find((candidate) => candidate.type === type);
    if (header === undefined) return undefined;
    need(header.offset + header.fileBytes, part);
    return Buffer.from(file.subarray(header.offset, header.offset + header.fileBytes));
  };
  const loader = contentsOf(SegmentType.interpreter, "the loader's name")?.toString().split("\0")[0];
  if (loader === "") refuse("damaged executable: it is dynamically linked, but names no loader");
  const dynamic = contentsOf(SegmentType.dynamic, "the dynamic section");

  const loaded = headers.filter((header) => header.type === SegmentType.load && header.bytes > 0);
  if (loaded.length === 0) refuse("damaged executable: it has nothing to load");
  const limit = loader === undefined ? ADDRESS_LIMIT : DYNAMIC_IMAGE_LIMIT;
  for (const { offset, address, fileBytes, bytes } of loaded) {
    const segment = `the segment at ${hex(address)}`;
    if (fileBytes > 0) need(offset + fileBytes, segment);
    if (fileBytes > bytes) refuse(`damaged executable: ${segment} is larger in the file than in memory`);
    if (address >= ADDRESS_LIMIT && loader === undefined)
      refuse(
        `a bare-metal executable, linked at ${hex(address)}; Phaselab runs programs for Linux, so ${HOW_TO_BUILD}`,
      );
    if (base + address < PAGE_BYTES || base + address + bytes > limit) {
      refuse(`${segment} (${bytes} bytes) does not fit between ${hex(PAGE_BYTES)} and ${hex(limit)}`);
    }
  }
  need(readWord(view, 40) + view.getUint16(58, true) * view.getUint16(60, true), "the section header table");

  const holder = loaded.find(({ offset, fileBytes }) => offset <= tableOffset && tableOffset < offset + fileBytes);
  return {
    entry: readWord(view, 24),
    segments: loaded.map(({ address, bytes, permissions, offset, fileBytes }) => ({
      address,
      bytes,
      permissions,
      offset,
      contents: file.subarray(offset, offset + fileBytes),
    })),
    headers: { address: holder ? holder.address + tableOffset - holder.offset : 0, count },
    executableStack: headers.some((header) => header.type === SegmentType.stack && header.permissions & EXECUTE),
    positionIndependent,
    loader,
    isLibrary: positionIndependent && loader === undefined && dynamic !== undefined && !isMarkedExecutable(dynamic),
  };
}

function isMarkedExecutable(dynamic: Buffer): boolean {
  for (let entry = 0; entry + DYNAMIC_ENTRY_BYTES <= dynamic.length; entry += DYNAMIC_ENTRY_BYTES)
    if (dynamic.readUInt32LE(entry) === FLAGS_TAG) return (dynamic.readUInt32LE(entry + 8) & IS_EXECUTABLE) !== 0;
  return false;
}

function readWord(view: DataView, offset: number): number {
  return Number(view.getBigUint64(offset, true));
}

function readProgramHeader(view: DataView, start: number): ProgramHeader {
  const flags = view.getUint32(start + 4, true);
  return {
    type: view.getUint32(start, true),
    permissions: (flags & 4 ? READ : 0) | (flags & 2 ? WRITE : 0) | (flags & 1 ? EXECUTE : 0),
    offset: readWord(view, start + 8),
    address: readWord(view, start + 16),
    fileBytes: readWord(view, start + 32),
    bytes: readWord(view, start + 40),
  };
}
