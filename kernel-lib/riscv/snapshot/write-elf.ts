import { InputError } from "../../base/input-error.js";
import { roundUpToPage } from "../address-space.js";
import { FILE_HEADER_BYTES, FileType, PROGRAM_HEADER_BYTES, RISCV, SegmentType } from "../elf.js";
import { PAGE_BYTES } from "../layout.js";
import type { ImagePage } from "./image.js";

/** qemu takes a mapping or two of the host's for each, of which Linux allows 65,530. */
const MOST_SEGMENTS = 30_000;
/** Fewer pages of zeros than this are not worth another segment. */
const ZEROS_TO_SPLIT = 16;

const ZEROS = Buffer.alloc(PAGE_BYTES);
const LINUX = 3;
const COMPRESSED_WITH_DOUBLES = 5;
const Permission = { data: 6, code: 7 } as const;
const SectionType = { symbols: 2, strings: 3 } as const;
const SECTION_HEADER_BYTES = 64;
const SYMBOL_BYTES = 24;
const GLOBAL = 0x10;
const ABSOLUTE = 0xfff1;

interface Segment {
  readonly firstPage: number;
  readonly isCode: boolean;
  /** Those that the file has, and how many of zeros follow them. */
  readonly pages: Buffer[];
  zeros: number;
}

/** Little-endian fields, each with its width in bytes. */
function record(...fields: [bytes: number, value: number][]): Buffer {
  return Buffer.concat(fields.map(([bytes, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)));
}

function segmentsOf(pages: ReadonlyMap<number, ImagePage>): Segment[] {
  const segments: Segment[] = [];
  for (const [number, { contents = ZEROS, isCode }] of [...pages].sort(([a], [b]) => a - b)) {
    const isZero = contents.equals(ZEROS);
    let last = segments.at(-1);
    const follows = last?.isCode === isCode && last.firstPage + last.pages.length + last.zeros === number;
    if (!last || !follows || (!isZero && last.zeros >= ZEROS_TO_SPLIT))
      segments.push((last = { firstPage: number, isCode, pages: [], zeros: 0 }));
    if (!isZero) last.pages.push(...Array<Buffer>(last.zeros).fill(ZEROS), contents);
    last.zeros = isZero ? last.zeros + 1 : 0;
  }
  return segments;
}

/** A static executable of these pages, in pieces. It starts at the symbol `_start`. `name` is for the messages. */
export function writeElf(
  pages: ReadonlyMap<number, ImagePage>,
  symbols: Readonly<Record<string, number>>,
  name: string,
): Buffer[] {
  const segments = segmentsOf(pages);
  if (segments.length > MOST_SEGMENTS) {
    throw new InputError(
      `${name}: a snapshot of this stretch needs ${segments.length} separate pieces of memory, and can have ${MOST_SEGMENTS}; give a shorter length, or touch less`,
    );
  }
  const sectionsAt = FILE_HEADER_BYTES + PROGRAM_HEADER_BYTES * segments.length;
  const sections = sectionsFor(symbols, sectionsAt);
  const pagesAt = roundUpToPage(sectionsAt + sections.length);
  let offset = pagesAt;
  const programHeaders = segments.map((segment) => {
    const header = programHeader(segment, offset);
    offset += segment.pages.length * PAGE_BYTES;
    return header;
  });
  const head = [fileHeader(symbols._start, segments.length, sectionsAt), ...programHeaders, sections];
  return [Buffer.concat(head, pagesAt), ...segments.flatMap((segment) => segment.pages)];
}

function fileHeader(entry: number, segments: number, sectionsAt: number): Buffer {
  return Buffer.concat([
    Buffer.from([...Buffer.from("\x7fELF"), 2, 1, 1, LINUX]),
    record([8, 0], [2, FileType.executable], [2, RISCV], [4, 1]),
    record([8, entry], [8, FILE_HEADER_BYTES], [8, sectionsAt], [4, COMPRESSED_WITH_DOUBLES], [2, FILE_HEADER_BYTES]),
    record([2, PROGRAM_HEADER_BYTES], [2, segments]),
    // There are three sections, and the last has their names.
    record([2, SECTION_HEADER_BYTES], [2, 3], [2, 2]),
  ]);
}

function programHeader({ firstPage, isCode, pages, zeros }: Segment, offset: number): Buffer {
  const address = firstPage * PAGE_BYTES;
  const fileBytes = pages.length * PAGE_BYTES;
  return Buffer.concat([
    record([4, SegmentType.load], [4, isCode ? Permission.code : Permission.data]),
    record([8, fileBytes > 0 ? offset : 0], [8, address], [8, address]),
    record([8, fileBytes], [8, fileBytes + zeros * PAGE_BYTES], [8, PAGE_BYTES]),
  ]);
}

/** The sections' headers, then the symbols, then the names of both. */
function sectionsFor(symbols: Readonly<Record<string, number>>, at: number): Buffer {
  const names = Buffer.from(["", ".symtab", ".strtab", ...Object.keys(symbols), ""].join("\0"));
  const nameOf = (name: string): [number, number] => [4, names.indexOf(`\0${name}\0`) + 1];
  const entries = Object.entries(symbols).map(([name, address]) =>
    record(nameOf(name), [2, GLOBAL], [2, ABSOLUTE], [8, address], [8, 0]),
  );
  const table = Buffer.concat([Buffer.alloc(SYMBOL_BYTES), ...entries]);
  const tableAt = at + 3 * SECTION_HEADER_BYTES;
  return Buffer.concat([
    Buffer.alloc(SECTION_HEADER_BYTES),
    record(nameOf(".symtab"), [4, SectionType.symbols], [8, 0], [8, 0], [8, tableAt], [8, table.length]),
    record([4, 2], [4, 1], [8, 8], [8, SYMBOL_BYTES]),
    record(nameOf(".strtab"), [4, SectionType.strings], [8, 0], [8, 0], [8, tableAt + table.length], [8, names.length]),
    record([4, 0], [4, 0], [8, 1], [8, 0]),
    table,
    names,
  ]);
}
