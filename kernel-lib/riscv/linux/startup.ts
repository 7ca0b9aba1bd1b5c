import { InputError } from "../../base/input-error.js";
import { type AddressSpace, roundUpToPage } from "../address-space.js";
import { type Executable, PROGRAM_BASE, PROGRAM_HEADER_BYTES } from "../elf.js";
import { EXECUTE, PAGE_BYTES, READ, WRITE } from "../layout.js";

export const STACK_BYTES: number = 8 * 2 ** 20;
export const STACK_TOP = 0x7fff_0000;
/** Mappings start well below the stack, so that an overflow faults. */
export const MAPPINGS_TOP: number = STACK_TOP - STACK_BYTES - 4 * 2 ** 20;

export const isBelowStack = (address: number): boolean => address >= MAPPINGS_TOP && address < STACK_TOP - STACK_BYTES;

export const USER_ID = 1000;
export const PROCESS_ID = 100;

const Aux = {
  end: 0,
  headers: 3,
  headerBytes: 4,
  headerCount: 5,
  pageBytes: 6,
  loader: 7,
  entry: 9,
  uid: 11,
  euid: 12,
  gid: 13,
  egid: 14,
  extensions: 16,
  ticks: 17,
  secure: 23,
  random: 25,
  name: 31,
} as const;
const EXTENSIONS: number = [..."IMAFDC"].reduce((mask, letter) => mask | (1 << (letter.charCodeAt(0) - 65)), 0);

/** An executable, and the amount by which its addresses are moved in memory. */
export interface Placed extends Executable {
  base: number;
}

const endOf = ({ segments }: Executable): number =>
  roundUpToPage(Math.max(...segments.map(({ address, bytes }) => address + bytes)));

export const placeProgram = (executable: Executable): Placed => ({
  ...executable,
  base: executable.positionIndependent ? PROGRAM_BASE : 0,
});

/** Where the first mapping would go. */
export const placeLoader = (loader: Executable): Placed => ({
  ...loader,
  base: loader.positionIndependent ? MAPPINGS_TOP - endOf(loader) : 0,
});

export interface Loaded {
  entry: number;
  stackPointer: number;
  heapStart: number;
  /** The pairs of words that follow the environment on the stack. */
  auxiliary: Buffer;
}

/** Lays out memory as Linux does for a new process. */
export function loadProgram(
  space: AddressSpace,
  program: Placed,
  loader: Placed | undefined,
  argv: readonly string[],
  variables: readonly string[],
): Loaded {
  for (const { segments, base } of loader ? [program, loader] : [program]) {
    for (const { address, bytes, contents, permissions } of segments) {
      // Not `map`, which would wipe a first page shared with the segment before.
      const shared = space.permissionsAt(base + address);
      space.protect(base + address, bytes, permissions);
      space.protect(base + address, 1, permissions | shared);
      space.bytes.set(contents, base + address);
    }
  }
  // A snapshot has the stack of the original run among its segments, where this one would usually go.
  const stack = space.findFree(STACK_BYTES, STACK_TOP);
  if (stack === undefined) throw new InputError(`${argv[0]}: its segments leave no room for a stack`);
  space.map(stack, STACK_BYTES, READ | WRITE | (program.executableStack ? EXECUTE : 0));
  const first = loader ?? program;
  return {
    entry: first.base + first.entry,
    ...buildStack(space.bytes, stack + STACK_BYTES, program, loader, argv, variables),
    heapStart: program.base + endOf(program),
  };
}

function buildStack(
  memory: Buffer,
  stackTop: number,
  { entry, headers, base }: Placed,
  loader: Placed | undefined,
  argv: readonly string[],
  variables: readonly string[],
): Pick<Loaded, "stackPointer" | "auxiliary"> {
  const needed = [...argv, ...variables].reduce((total, text) => total + Buffer.byteLength(text) + 9, 0);
  if (needed > STACK_BYTES / 4)
    throw new InputError(`the arguments and environment take ${needed} bytes; the limit is ${STACK_BYTES / 4}`);

  let top = stackTop;
  const pushText = (text: string): number => {
    top -= Buffer.byteLength(text) + 1;
    memory.write(text, top);
    return top;
  };
  const words = [
    [argv.length, ...argv.map(pushText), 0],
    [...variables.map(pushText), 0],
    [Aux.headers, base + headers.address, Aux.headerBytes, PROGRAM_HEADER_BYTES, Aux.headerCount, headers.count],
    [Aux.pageBytes, PAGE_BYTES, Aux.entry, base + entry, Aux.extensions, EXTENSIONS, Aux.ticks, 100, Aux.secure, 0],
    [Aux.uid, USER_ID, Aux.euid, USER_ID, Aux.gid, USER_ID, Aux.egid, USER_ID],
    loader ? [Aux.loader, loader.base, Aux.name, pushText(argv[0])] : [],
    [Aux.random, pushText("the same 16 bytes"), Aux.end, 0],
  ].flat();
  const stackPointer = (top - 8 * words.length) & ~15;
  words.forEach((word, index) => memory.writeBigUInt64LE(BigInt.asUintN(64, BigInt(word)), stackPointer + 8 * index));
  const lists = 8 * (argv.length + variables.length + 3);
  return {
    stackPointer,
    auxiliary: Buffer.from(memory.subarray(stackPointer + lists, stackPointer + 8 * words.length)),
  };
}
