import { expect, it } from "vitest";
import { withProcess } from "../../kernel-lib/programs/start.js";
import { AddressSpace } from "../../kernel-lib/riscv/address-space.js";
import { CODE_CACHES_BASE, READ } from "../../kernel-lib/riscv/layout.js";
import { DATA, DATA_BYTES, executable, exit, li, sd, x } from "../support/assembler.js";
import { startTiny } from "../support/events.js";
import { MODES, run, start } from "../support/simulator.js";

const ZEROS = Buffer.alloc(2 ** 20);

function isZero(bytes: Uint8Array): boolean {
  for (let start = 0; start < bytes.length; start += ZEROS.length)
    if (!ZEROS.equals(bytes.subarray(start, start + ZEROS.length))) return false;
  return true;
}

/** The space that the next program gets, which must have the memory of those that ran. */
function spaceAfter(runPrograms: () => void): AddressSpace {
  const before = new AddressSpace();
  before.release();
  runPrograms();
  const after = new AddressSpace();
  expect(after.memory === before.memory).toBe(true);
  return after;
}

it("a program leaves the next nothing but zeros", () => {
  const { bytes, memory } = spaceAfter(() =>
    withProcess(startTiny("compiler"), (process) => {
      process.read(Infinity);
      process.skip(Infinity);
    }),
  );
  expect(isZero(bytes)).toBe(true);
  expect(isZero(new Uint8Array(memory.buffer, 0, CODE_CACHES_BASE))).toBe(true);
});

it.each(MODES)("also where a store spilled past its page, in %s mode", (mode) => {
  const end = DATA + DATA_BYTES;
  const file = executable(li(x.s0, end), li(x.t0, -1), sd(x.t0, x.s0, -1), exit(0));
  const { bytes } = spaceAfter(() => expect(run(file, { mode, laterArgs: [[]] }).exitCode).toBe(0));
  expect([...bytes.subarray(end - 8, end + 8)]).toEqual(Array(16).fill(0));
});

it("a large program's memory is not kept", () => {
  const large = new AddressSpace();
  large.map(DATA, 2 ** 27, READ);
  large.release();
  expect(new AddressSpace().memory === large.memory).toBe(false);
});

it("a closed process cannot run, nor give its memory away a second time", () => {
  const closed = start(executable(exit(0)));
  closed.close();
  const taken = new AddressSpace();
  closed.close();
  expect(new AddressSpace().memory === taken.memory).toBe(false);
  expect(() => closed.read(1)).toThrow("test has been closed");
  expect(() => closed.skip(1e6)).toThrow("test has been closed");
});
