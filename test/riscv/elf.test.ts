import fc from "fast-check";
import { expect, it } from "vitest";
import { parseElf } from "../../kernel-lib/riscv/elf.js";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { DATA, ebreak, executable, exit, Header, Segment, TEXT } from "../support/assembler.js";
import { run } from "../support/simulator.js";

const sound = executable(exit(7));
const [CODE_HEADER, DATA_HEADER] = [Header.end, Header.end + Segment.end];

function patched(offset: number, bytes: number, value: number): Buffer {
  const file = Buffer.from(sound);
  file.writeUIntLE(value, offset, bytes);
  return file;
}

it("finds the entry and the segments of a file that starts inside a larger buffer", () => {
  const { entry, segments } = parseElf(Buffer.concat([Buffer.alloc(3), sound]).subarray(3), "a.out");
  expect([entry, ...segments.map(({ address }) => address)]).toEqual([TEXT, TEXT, DATA]);
});

it.each([
  ["the file is empty", Buffer.alloc(0)],
  ["not an ELF executable", Buffer.from("#!/bin/sh\n")],
  ["wrong architecture: built for x86-64", patched(Header.machine, 2, 62)],
  ["wrong architecture: built for ELF machine 999", patched(Header.machine, 2, 999)],
  ["wrong architecture: 32-bit", patched(Header.class, 1, 1)],
  ["an object file", patched(Header.type, 2, 1)],
  ["damaged executable: it is dynamically linked, but names no loader", patched(DATA_HEADER + Segment.type, 4, 3)],
  ["not an executable (ELF type 4)", patched(Header.type, 2, 4)],
  ["damaged executable: it has nothing to load", patched(Header.count, 2, 0)],
  ["damaged executable: the segment at 0x10000 is larger", patched(CODE_HEADER + Segment.bytes, 4, 4)],
  ["the segment at 0x0 (16384 bytes) does not fit", patched(DATA_HEADER + Segment.address, 4, 0)],
  ["the segment at 0x80000 (4294967296 bytes) does not fit", patched(DATA_HEADER + Segment.bytes, 6, 2 ** 32)],
  ["a bare-metal executable, linked at 0x80000000", patched(CODE_HEADER + Segment.address, 4, 2 ** 31)],
  ["truncated executable: the section header table", patched(Header.sections, 4, 5000)],
])("refuses a file with: %s", (cause, file) => {
  expect(() => parseElf(file, "a.out")).toThrow(`a.out: ${cause}`);
});

it("notices a cut at any byte", () => {
  for (let length = 4; length < sound.length; length++)
    expect(() => parseElf(sound.subarray(0, length), "a.out")).toThrow("truncated executable");
});

it("runs a position-independent executable at another address", () => {
  const file = executable(ebreak);
  file.writeUInt16LE(3, Header.type);
  expect(run(file).fault).toContain(`at pc 0x110000 (test+0x${(file.length - 4).toString(16)}): breakpoint`);
});

it("loads two segments that share a page", () => {
  expect(run(patched(DATA_HEADER + Segment.address, 4, TEXT + 0x800)).exitCode).toBe(7);
});

it.each([0, DATA, 2 ** 31, 2 ** 40])("names the entry point %i if it holds no code", (entry) => {
  const address = `0x${entry.toString(16)}`;
  const { fault, exitCode } = run(patched(Header.entry, 6, entry));
  expect({ fault, exitCode }).toEqual({ fault: expect.stringContaining(`address ${address}`), exitCode: 139 });
});

// Starting a process is slow, so far more files are only parsed.
it.each([
  { what: "parses", numRuns: 3000, use: (file: Buffer) => parseElf(file, "a.out") },
  { what: "runs", numRuns: 60, use: (file: Buffer) => run(file, { maxInstructions: 1000 }) },
])("$what a damaged file, or throws an InputError", ({ numRuns, use }) => {
  const byte = fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255));
  const damage = fc.array(fc.tuple(fc.nat(sound.length - 1), byte), { minLength: 1, maxLength: 6, size: "max" });
  const endings = new Set<string>();
  const property = fc.property(damage, (changes) => {
    const file = Buffer.from(sound);
    for (const [offset, value] of changes) file[offset] = value;
    try {
      use(file);
      endings.add("accepted");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      endings.add("refused");
    }
  });
  fc.assert(property, { numRuns });
  expect([...endings].sort()).toEqual(["accepted", "refused"]);
});
