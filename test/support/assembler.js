// Just enough of an assembler and a linker to test the simulator on a machine that has neither.

// prettier-ignore
export const x = {
  zero: 0, ra: 1, sp: 2, t0: 5, t1: 6, t2: 7, s0: 8, s1: 9, a0: 10, a1: 11, a2: 12, a3: 13, a4: 14, a5: 15, a7: 17,
};

export const TEXT = 0x10000;
export const DATA = 0x80000;
export const DATA_BYTES = 0x4000;

// A line is a 32-bit word, a label, a function of the offsets to labels, or a list of lines.

const bits = (value, high, low) => (value >> low) & ((1 << (high - low + 1)) - 1);

const typeI = (opcode, operation) => (rd, rs1, immediate) =>
  (immediate << 20) | (rs1 << 15) | (operation << 12) | (rd << 7) | opcode;
const typeS = (opcode, operation) => (rs2, rs1, offset) =>
  typeI(opcode, operation)(offset & 31, rs1, (offset & ~31) | rs2);
const typeB = (operation) => (rs1, rs2, label) => (offsetTo) => {
  const offset = offsetTo(label);
  return typeS(0x63, operation)(rs2, rs1, (bits(offset, 12, 12) << 11) | (offset & 0x7fe) | bits(offset, 11, 11));
};

export const addi = typeI(0x13, 0);
export const andi = typeI(0x13, 7);
export const slli = typeI(0x13, 1);
export const srli = typeI(0x13, 5);
export const add = typeI(0x33, 0);
export const xor = typeI(0x33, 4);
export const and = typeI(0x33, 7);
export const mul = (rd, rs1, rs2) => typeI(0x33, 0)(rd, rs1, 0x20 | rs2);
export const divu = (rd, rs1, rs2) => typeI(0x33, 5)(rd, rs1, 0x20 | rs2);
export const lw = typeI(0x03, 2);
export const ld = typeI(0x03, 3);
export const sw = typeS(0x23, 2);
export const sd = typeS(0x23, 3);
export const jalr = typeI(0x67, 0);
export const beq = typeB(0);
export const bne = typeB(1);
export const amoswapW = (rd, rs2, rs1) => typeI(0x2f, 2)(rd, rs1, 0x80 | rs2);
export const faddD = (rd, rs1, rs2) => typeI(0x53, 7)(rd, rs1, 0x20 | rs2);
export const fmulD = (rd, rs1, rs2) => typeI(0x53, 7)(rd, rs1, 0x120 | rs2);
export const fdivD = (rd, rs1, rs2) => typeI(0x53, 7)(rd, rs1, 0x1a0 | rs2);
export const fsqrtD = (rd, rs1) => typeI(0x53, 7)(rd, rs1, 0x5a0);
export const fcvtDW = (rd, rs1) => typeI(0x53, 0)(rd, rs1, 0xd20);
export const setRoundingMode = (mode) => typeI(0x73, 5)(x.zero, mode, 2);
export const [rdcycle, rdtime, rdinstret] = [0, 1, 2].map((counter) => (rd) => typeI(0x73, 2)(rd, 0, 0xc00 + counter));
export const ret = jalr(x.zero, x.ra, 0);
export const nop = addi(x.zero, x.zero, 0);
export const fenceI = 0x100f;
export const ecall = 0x73;
export const ebreak = 0x100073;

export function jal(rd, label) {
  return (offsetTo) => {
    const offset = offsetTo(label);
    const top = (bits(offset, 20, 20) << 11) | (offset & 0x7fe) | bits(offset, 11, 11);
    return (top << 20) | (offset & 0xff000) | (rd << 7) | 0x6f;
  };
}

/** Loads a signed 32-bit value, always in two instructions. */
export const li = (rd, value) => [((value + 0x800) & ~0xfff) | (rd << 7) | 0x37, typeI(0x1b, 0)(rd, rd, value)];

export const systemCall = (number, ...operands) => [
  operands.map((operand, index) => li(x.a0 + index, operand)),
  li(x.a7, number),
  ecall,
];

/** Exits with a0, unless given a code. */
export const exit = (...code) => systemCall(93, ...code);

const flatten = (line) => (typeof line === "object" ? line.flatMap(flatten) : [line]);

export function addressOf(label, code) {
  const lines = flatten(code);
  if (!lines.includes(label)) throw new Error(`no label ${label}`);
  return TEXT + 4 * lines.slice(0, lines.indexOf(label)).filter((line) => typeof line !== "string").length;
}

function assemble(code) {
  const words = flatten(code)
    .filter((line) => typeof line !== "string")
    .map((line, index) =>
      typeof line === "number" ? line : line((label) => addressOf(label, code) - TEXT - 4 * index),
    );
  return Buffer.from(Int32Array.from(words).buffer);
}

/** Where the fields of the ELF header, and of a program header, are. */
export const Header = { class: 4, type: 16, machine: 18, entry: 24, table: 32, sections: 40, count: 56, end: 64 };
export const Segment = { type: 0, flags: 4, offset: 8, address: 16, fileBytes: 32, bytes: 40, end: 56 };

/** A static executable with the code at TEXT, and DATA_BYTES of zeros at DATA. */
export function executable(...code) {
  const text = assemble(code);
  const head = Buffer.alloc(Header.end + 2 * Segment.end);
  head.write("\x7fELF\x02\x01\x01");
  head.writeUInt16LE(2, Header.type);
  head.writeUInt16LE(243, Header.machine);
  head.writeUInt32LE(TEXT, Header.entry);
  head.writeUInt32LE(Header.end, Header.table);
  head.writeUInt16LE(2, Header.count);
  [
    { type: 1, flags: 5, offset: head.length, address: TEXT, fileBytes: text.length, bytes: text.length },
    { type: 1, flags: 6, address: DATA, bytes: DATA_BYTES },
  ].forEach((segment, index) => {
    for (const [field, value] of Object.entries(segment))
      head.writeUInt32LE(value, Header.end + index * Segment.end + Segment[field]);
  });
  return Buffer.concat([head, text]);
}
