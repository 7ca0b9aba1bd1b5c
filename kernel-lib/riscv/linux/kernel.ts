import type { AddressSpace } from "../address-space.js";
import { ADDRESS_LIMIT } from "../layout.js";
import { Signal, Trap } from "../program-error.js";
import { clockCalls } from "./clock.js";
import { descriptorCalls } from "./descriptor-calls.js";
import { Entropy } from "./entropy.js";
import { errnoOf, fail } from "./errno.js";
import { FileMappings } from "./file-mappings.js";
import { FileStatus } from "./file-status.js";
import { type FolderOptions, Folders } from "./folders.js";
import { memoryCalls } from "./memory-calls.js";
import { Open, OpenFiles, type Stream } from "./open-files.js";
import { pathCalls } from "./path-calls.js";
import { processCalls } from "./process-calls.js";
import { SYSTEM_CALL_NUMBERS, type SystemCallName, type SystemCalls } from "./system-call.js";
import { UserMemory } from "./user-memory.js";

/** The bytes handed to a sink are valid only during the call. */
export type Sink = (bytes: Uint8Array) => void;

export interface KernelOptions extends FolderOptions {
  /** Fills some of the buffer and returns how many bytes; 0 is the end. Empty by default. */
  stdin?: (into: Uint8Array) => number;
  stdout?: Sink;
  stderr?: Sink;
}

const NAMES: ReadonlyMap<number, SystemCallName> = new Map(
  Object.entries(SYSTEM_CALL_NUMBERS).map(([name, number]) => [number, name as SystemCallName]),
);
const FIRST_ARGUMENT = 10;
const CALL_NUMBER = 17;

/** As much of Linux as a static, single-threaded program uses, with nothing that differs from run to run. */
export class Kernel {
  exitCode: number | undefined;
  readonly #calls: SystemCalls;
  readonly #files: OpenFiles = new OpenFiles();
  readonly #folders: Folders;
  readonly #mappings: FileMappings;
  #instructions: number = 0;

  constructor(space: AddressSpace, heapStart: number, options: KernelOptions) {
    const memory = new UserMemory(space);
    const entropy = new Entropy();
    const status = new FileStatus();
    const devices = createDevices(options, entropy);
    this.#folders = new Folders(options);
    this.#mappings = new FileMappings(space, this.#files);
    for (const stream of [...devices.values()].slice(0, 3)) this.#files.add(stream);
    this.#calls = {
      ...descriptorCalls(memory, this.#files, status),
      ...pathCalls(memory, this.#files, status, this.#folders, devices),
      ...memoryCalls(space, this.#files, this.#mappings, heapStart),
      ...clockCalls(memory, () => this.#instructions),
      ...processCalls(memory, entropy, (code) => (this.exitCode = code & 0xff)),
    };
  }

  get refusedPaths(): readonly string[] {
    return [...this.#folders.refused];
  }

  systemCall(registers: BigInt64Array, instructions: number): void {
    const number = Number(registers[CALL_NUMBER]);
    const name = NAMES.get(number);
    const call = name && this.#calls[name];
    if (!call) throw new Trap(`unsupported system call ${number}${name ? ` (${name})` : ""}`, Signal.badSystemCall);
    this.#instructions = instructions;
    try {
      registers[FIRST_ARGUMENT] = BigInt(
        call(...Array.from(registers.subarray(FIRST_ARGUMENT, FIRST_ARGUMENT + 6), Number)),
      );
    } catch (thrown) {
      const errno = errnoOf(thrown);
      if (errno === undefined) throw thrown;
      registers[FIRST_ARGUMENT] = BigInt(-errno);
    }
  }

  close(): void {
    this.#mappings.remove(0, ADDRESS_LIMIT);
    this.#files.closeAll();
    this.#folders.close();
  }
}

/** The three standard streams, in order, then the other devices that any program may open. */
function createDevices({ stdin = () => 0, stdout, stderr }: KernelOptions, entropy: Entropy): Map<string, Stream> {
  const refuse = (): never => fail("EBADF");
  const stream = (flags: number, read: Stream["read"], sink?: Sink): Stream => ({
    kind: "stream",
    flags,
    read,
    write(bytes) {
      sink?.(bytes);
      return bytes.length;
    },
  });
  const random = stream(Open.readWrite, (into) => entropy.fill(into));
  return new Map([
    ["/dev/stdin", stream(0, stdin, refuse)],
    ["/dev/stdout", stream(Open.writeOnly, refuse, stdout)],
    ["/dev/stderr", stream(Open.writeOnly, refuse, stderr)],
    ["/dev/null", stream(Open.readWrite, () => 0)],
    ["/dev/zero", stream(Open.readWrite, (into) => into.fill(0).length)],
    ["/dev/random", random],
    ["/dev/urandom", random],
  ]);
}
