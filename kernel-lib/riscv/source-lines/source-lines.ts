import { inflateSync } from "node:zlib";
import { bisectLeft } from "../../base/bisect.js";
import { type Section, sectionsOf } from "../elf-sections.js";
import type { DebugSections } from "./line-header.js";
import { type LineRow, lineSequences } from "./line-table.js";

/** Such as "/src/graph.cc:35". Several lines may start at one address, as a function's heading and its body do. */
export interface SourceLines {
  first: string;
  /** The one that the instruction is from. For code that was inlined, it is in the inlined function. */
  last: string;
}

const COMPRESSED = 0x800;
const COMPRESSION_HEADER_BYTES = 24;
const ZLIB = 1;

/** Where these addresses of a file that was built with -g came from. It throws if the file's table cannot be read. */
export function sourceLinesAt(file: Buffer, addresses: readonly number[]): Map<number, SourceLines> {
  const wanted = addresses.toSorted((one, other) => one - other);
  const found = new Map<number, SourceLines>();
  for (const rows of lineSequences(debugSectionsOf(file))) {
    // The linker leaves the lines of code that it has dropped at address 0.
    if (rows.length === 0 || rows[0].address === 0) continue;
    let firstHere = rows[0];
    for (const [index, row] of rows.slice(0, -1).entries()) {
      if (row.address !== firstHere.address) firstHere = row;
      if (row.line === 0 || row.file === undefined) continue;
      const end = rows[index + 1].address;
      for (let place = bisectLeft(wanted, row.address); wanted[place] < end; place++) {
        const first = wanted[place] === row.address ? firstHere : row;
        found.set(wanted[place], { first: textOf(first), last: textOf(row) });
      }
    }
  }
  return found;
}

const textOf = ({ file, line }: LineRow): string => `${file}:${line}`;

function debugSectionsOf(file: Buffer): DebugSections {
  const sections = sectionsOf(file);
  const unpacked = new Map<string, Buffer>();
  return (name) => {
    const contents = unpacked.get(name) ?? unpack(sections.find((section) => section.name === name));
    unpacked.set(name, contents);
    return contents;
  };
}

function unpack(section: Section | undefined): Buffer {
  if (section === undefined) return Buffer.alloc(0);
  const { flags, contents } = section;
  if ((flags & COMPRESSED) === 0) return contents;
  if (contents.readUInt32LE(0) !== ZLIB) throw new RangeError("it is compressed, and not with zlib");
  return inflateSync(contents.subarray(COMPRESSION_HEADER_BYTES));
}
