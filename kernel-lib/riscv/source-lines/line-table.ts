// Runs the opcodes of .debug_line: DWARF 5, section 6.2.5. No package on npm reads them from an ELF file.
import { Cursor } from "./cursor.js";
import { type DebugSections, type LineHeader, readLineHeader } from "./line-header.js";

/** The code from this address to the next row's is from this line. Line 0 is no line. */
export interface LineRow {
  address: number;
  file: string | undefined;
  line: number;
}

const Opcode = {
  extended: 0,
  copy: 1,
  advanceAddress: 2,
  advanceLine: 3,
  setFile: 4,
  advanceAddressByMost: 8,
  advanceAddressByBytes: 9,
} as const;
const Extended = { endSequence: 1, setAddress: 2 } as const;
const LAST_OPCODE = 255;
/** In place of a unit's length, it says that lengths and offsets have 8 bytes. */
const LONG_FORMAT = 0xffff_ffff;

/** Each run of rows whose addresses rise. Its last row only marks its end. */
export function* lineSequences(sections: DebugSections): Generator<LineRow[]> {
  const table = new Cursor(sections(".debug_line"));
  while (table.left > 0) {
    const length = table.unsigned(4);
    const unit = table.take(length === LONG_FORMAT ? table.unsigned(8) : length);
    const header = readLineHeader(unit, length === LONG_FORMAT ? 8 : 4, sections);
    while (unit.left > 0) yield readSequence(unit, header);
  }
}

function readSequence(unit: Cursor, header: LineHeader): LineRow[] {
  const { addressStep, lineBase, lineRange, firstSpecialOpcode, operandCounts, files } = header;
  const advanceOf = (opcode: number): number => addressStep * Math.floor((opcode - firstSpecialOpcode) / lineRange);
  const row: LineRow = { address: 0, file: files[1], line: 1 };
  const rows: LineRow[] = [];
  while (unit.left > 0) {
    const opcode = unit.unsigned(1);
    if (opcode >= firstSpecialOpcode) {
      row.address += advanceOf(opcode);
      row.line += lineBase + ((opcode - firstSpecialOpcode) % lineRange);
      rows.push({ ...row });
    } else if (opcode === Opcode.extended) {
      const operation = unit.take(unit.variable());
      const extended = operation.unsigned(1);
      if (extended === Extended.endSequence) return [...rows, row];
      if (extended === Extended.setAddress) row.address = operation.unsigned(operation.left);
    } else if (opcode === Opcode.copy) rows.push({ ...row });
    else if (opcode === Opcode.advanceAddress) row.address += addressStep * unit.variable();
    else if (opcode === Opcode.advanceLine) row.line += unit.variable(true);
    else if (opcode === Opcode.setFile) row.file = files[unit.variable()];
    else if (opcode === Opcode.advanceAddressByMost) row.address += advanceOf(LAST_OPCODE);
    else if (opcode === Opcode.advanceAddressByBytes) row.address += unit.unsigned(2);
    else for (let operand = 0; operand < operandCounts[opcode]; operand++) unit.variable();
  }
  return rows;
}
