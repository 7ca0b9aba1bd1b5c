// The header of one source file's line table: DWARF 5, section 6.2.4, and its forms in versions 2 to 4.
import { posix } from "node:path";
import { textAt } from "../elf-sections.js";
import type { Cursor } from "./cursor.js";

export interface LineHeader {
  addressStep: number;
  lineBase: number;
  lineRange: number;
  firstSpecialOpcode: number;
  /** By standard opcode. */
  operandCounts: number[];
  /** By the numbers that the table gives them. */
  files: (string | undefined)[];
}

/** The contents of a section, by its name. */
export type DebugSections = (name: string) => Buffer;

const Content = { path: 1, folder: 2 } as const;
const Form = { text: 0x08, block: 0x09, textOffset: 0x0e, variable: 0x0f, md5: 0x1e, lineTextOffset: 0x1f } as const;
const FIXED_FORM_BYTES: Partial<Record<number, number>> = { 0x0b: 1, 0x05: 2, 0x06: 4, 0x07: 8 };

const inFolder = (folder: string, path: string): string => (posix.isAbsolute(path) ? path : posix.join(folder, path));

/** Leaves `unit` at the table's first opcode. */
export function readLineHeader(unit: Cursor, offsetBytes: number, sections: DebugSections): LineHeader {
  const version = unit.unsigned(2);
  if (version < 2 || version > 5) throw new RangeError(`it is of DWARF ${version}`);
  // The sizes of an address and of a segment.
  if (version === 5) unit.take(2);
  const header = unit.take(unit.unsigned(offsetBytes));
  const addressStep = header.unsigned(1);
  // The operations in an instruction, and whether a row starts a statement.
  header.take(version >= 4 ? 2 : 1);
  const lineBase = header.signedByte();
  const lineRange = header.unsigned(1);
  if (lineRange === 0) throw new RangeError("its header is damaged");
  const firstSpecialOpcode = header.unsigned(1);
  const operandCounts = Array.from({ length: firstSpecialOpcode }, (_, opcode) => opcode && header.unsigned(1));
  const readField = (form: number): string | number => fieldOf(form, header, offsetBytes, sections);
  const files = version === 5 ? describedFiles(header, readField) : listedFiles(header);
  return { addressStep, lineBase, lineRange, firstSpecialOpcode, operandCounts, files };
}

/** Before version 5, files count from 1, and the compiler's own folder is not given. */
function listedFiles(header: Cursor): (string | undefined)[] {
  const folders = [""];
  for (let folder = header.text(); folder !== ""; folder = header.text()) folders.push(folder);
  const files: (string | undefined)[] = [undefined];
  for (let path = header.text(); path !== ""; path = header.text()) {
    files.push(inFolder(folders.at(header.variable()) ?? "", path));
    // Its time and its length.
    header.variable();
    header.variable();
  }
  return files;
}

function describedFiles(header: Cursor, readField: (form: number) => string | number): string[] {
  const readEntries = (): { path: string; folder: number }[] => {
    const layout = Array.from({ length: header.unsigned(1) }, () => ({
      content: header.variable(),
      form: header.variable(),
    }));
    const length = header.variable();
    if (length > header.left) throw new RangeError("its header is damaged");
    return Array.from({ length }, () => {
      const fields = new Map(layout.map(({ content, form }) => [content, readField(form)]));
      return { path: String(fields.get(Content.path)), folder: Number(fields.get(Content.folder) ?? 0) };
    });
  };
  // The first is the compiler's own, which the others may be relative to.
  const folders = readEntries().map(({ path }, index, all) => (index === 0 ? path : inFolder(all[0].path, path)));
  return readEntries().map(({ path, folder }) => inFolder(folders.at(folder) ?? "", path));
}

function fieldOf(form: number, header: Cursor, offsetBytes: number, sections: DebugSections): string | number {
  switch (form) {
    case Form.text:
      return header.text();
    case Form.textOffset:
      return textAt(sections(".debug_str"), header.unsigned(offsetBytes));
    case Form.lineTextOffset:
      return textAt(sections(".debug_line_str"), header.unsigned(offsetBytes));
    case Form.variable:
      return header.variable();
    case Form.md5:
      return header.take(16).left;
    case Form.block:
      return header.take(header.variable()).left;
  }
  const bytes = FIXED_FORM_BYTES[form];
  if (bytes === undefined) throw new RangeError(`its header has a field of the unknown form ${form}`);
  return header.unsigned(bytes);
}
