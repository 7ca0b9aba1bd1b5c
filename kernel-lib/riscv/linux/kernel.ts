import type { AddressSpace } from "../address-space.js";
import { Hart, Register } from "../hart.js";
import { ADDRESS_LIMIT } from "../layout.js";
import type { Fault } from "../program-error.js";
import { clockCalls } from "./clock-calls.js";
import { ERRNO, errnoOf, fail } from "./errno.js";
import { FileMappings } from "./file-mappings.js";
import { descriptorCalls } from "./files/descriptor-calls.js";
import { epollCalls } from "./files/epoll-calls.js";
import { OpenFiles } from "./files/open-files.js";
import { pathCalls } from "./files/path-calls.js";
import { transferCalls } from "./files/transfer-calls.js";
import { waitingCalls } from "./files/waiting-calls.js";
import { memoryCalls } from "./memory-calls.js";
import { operandsOf } from "./operands.js";
import { processCalls, threadName } from "./process-calls.js";
import { signalCalls } from "./signals/signal-calls.js";
import { Signals } from "./signals/signals.js";
import type { Loaded } from "./startup.js";
import { SYSTEM_CALL_NUMBERS, type SystemCall, type SystemCallName, type SystemCalls } from "./system-call.js";
import type { System } from "./system.js";
import { deadlockOf } from "./threads/deadlock.js";
import { futexCalls } from "./threads/futex-calls.js";
import { Futexes } from "./threads/futexes.js";
import { Scheduler } from "./threads/scheduler.js";
import { allProcessors, schedulingCalls } from "./threads/scheduling-calls.js";
import { threadCalls } from "./threads/thread-calls.js";
import type { Waiting } from "./threads/wait.js";
import { UserMemory } from "./user-memory.js";

const NAMES: ReadonlyMap<number, SystemCallName> = new Map(
  Object.entries(SYSTEM_CALL_NUMBERS).map(([name, number]) => [number, name as SystemCallName]),
);
const ECALL_BYTES = 4n;

/** As much of Linux as one process uses, with nothing that differs from run to run. */
export class Kernel {
  exitCode: number | undefined;
  readonly #system: System;
  readonly #hart: Hart;
  readonly #calls: SystemCalls;
  readonly #files: OpenFiles = new OpenFiles();
  readonly #mappings: FileMappings;
  readonly #scheduler: Scheduler;
  readonly #signals: Signals;
  #previousCall: SystemCallName | undefined;

  constructor(space: AddressSpace, { heapStart, auxiliary }: Loaded, system: System, name: string) {
    const { clock, cpus, devices, entropy } = system;
    const memory = new UserMemory(space);
    const hart = new Hart(space.memory);
    const scheduler = new Scheduler(hart, clock, {
      name: threadName(name),
      blocked: 0n,
      affinity: allProcessors(cpus),
    });
    const signals = new Signals(space, clock, scheduler, () => system.arrivals.push("handler"));
    const futexes = new Futexes(memory, signals);
    const endProcess = (code: number): number => (this.exitCode = code & 0xff);
    this.#system = system;
    this.#hart = hart;
    this.#mappings = new FileMappings(space, this.#files, system.images);
    this.#scheduler = scheduler;
    this.#signals = signals;
    for (const stream of [...devices.values()].slice(0, 3)) this.#files.add(stream);
    const paths = pathCalls(memory, this.#files, system);
    this.#calls = {
      ...descriptorCalls(memory, this.#files, system),
      ...transferCalls(memory, this.#files, signals),
      ...paths,
      ...waitingCalls(memory, this.#files, signals),
      ...epollCalls(memory, this.#files, signals),
      ...memoryCalls(space, this.#files, this.#mappings, heapStart, (message) => system.warn(message)),
      ...clockCalls(memory, clock, signals, scheduler),
      ...signalCalls(memory, signals, scheduler),
      ...processCalls(memory, entropy, scheduler, auxiliary),
      ...threadCalls({ memory, hart, scheduler, futexes, system, endProcess }),
      ...futexCalls(memory, futexes, scheduler, system),
      ...schedulingCalls(memory, scheduler, cpus),
      readlinkat: this.#pastStartUp(memory, paths.readlinkat as SystemCall),
    };
  }

  /** The instruction count at which `catchUp` is next needed. */
  get deadline(): number {
    return Math.min(this.#signals.timers.deadline, this.#scheduler.deadline);
  }

  /** The number of the thread that runs next; undefined while there has been only one. */
  get thread(): number | undefined {
    return this.#scheduler.started > 1 ? this.#scheduler.current.number : undefined;
  }

  get threads(): { living: number; started: number } {
    return { living: this.#scheduler.living.length, started: this.#scheduler.started };
  }

  /** Makes the call that the registers describe. Afterwards they may be another thread's. */
  systemCall(instructions: number): void {
    const { registers } = this.#hart;
    const { firstArgument, callNumber } = Register;
    const number = Number(registers[callNumber]);
    const name = NAMES.get(number);
    this.#system.clock.instructions = instructions;
    try {
      const operands = operandsOf(name, registers.subarray(firstArgument, firstArgument + 6));
      if (name === "rt_sigreturn") this.#signals.leaveHandler();
      else this.#carryOn(((name && this.#calls[name]) ?? this.#unknown(number))(...operands));
    } catch (thrown) {
      this.#failCall(thrown);
    }
    this.#previousCall = name;
    if (this.exitCode === undefined) this.#returnToProgram();
  }

  /** Fires the timers that are due, and changes threads if it is time to. */
  catchUp(instructions: number): void {
    this.#system.clock.instructions = instructions;
    this.#returnToProgram();
  }

  /** Enters the program's handler for a fault. False if there is none. */
  handle(fault: Fault, instructions: number): boolean {
    this.#system.clock.instructions = instructions;
    // The events say that the very next block is a handler's.
    this.#scheduler.prolongTurn();
    return this.#signals.handle(fault);
  }

  close(): void {
    this.#mappings.remove(0, ADDRESS_LIMIT);
    this.#files.closeAll();
  }

  /** Takes the current thread's call to its result, or to its next wait. */
  #carryOn(call: number | Waiting): void {
    const step = typeof call === "number" ? ({ done: true, value: call } as const) : call.next();
    if (step.done) this.#hart.registers[Register.firstArgument] = BigInt(step.value);
    else this.#scheduler.suspendCurrent(call as Waiting, step.value);
  }

  #failCall(thrown: unknown): void {
    const errno = errnoOf(thrown);
    if (errno === undefined) throw thrown;
    const restarts = errno === ERRNO.ERESTARTALWAYS || (errno === ERRNO.ERESTART && this.#signals.restartsCall);
    if (restarts) this.#hart.jumpTo(this.#hart.pc - ECALL_BYTES);
    else this.#hart.registers[Register.firstArgument] = BigInt(-(errno === ERRNO.ERESTART ? ERRNO.EINTR : errno));
  }

  /** Leaves in the core a thread that is ready for its next instruction. */
  #returnToProgram(): void {
    do {
      this.#signals.expireTimers();
      while (!this.#scheduler.choose()) this.#idle();
    } while (this.#resumeCall());
    this.#signals.deliver();
  }

  /** False if the current thread is not in a call. */
  #resumeCall(): boolean {
    const thread = this.#scheduler.current;
    const { call } = thread;
    if (call === undefined) return false;
    thread.call = undefined;
    try {
      this.#carryOn(call);
    } catch (thrown) {
      this.#failCall(thrown);
    }
    return true;
  }

  /** With every thread waiting, moves the clock on to whatever wakes one first. */
  #idle(): void {
    const { soonestWait } = this.#scheduler;
    const { untilAlarm } = this.#signals;
    if (soonestWait && soonestWait.left <= untilAlarm) soonestWait.sleepOut();
    else if (untilAlarm < Infinity) this.#signals.timers.sleepOut();
    else throw deadlockOf(this.#scheduler.waits);
    this.#signals.expireTimers();
  }

  #unknown(number: number): never {
    const name = NAMES.has(number) ? ` (${NAMES.get(number)})` : "";
    this.#system.warn(`system call ${number}${name} is not supported, and fails with ENOSYS`);
    return fail("ENOSYS");
  }

  /**
   * A static C library asks for its executable's path as it starts, straight after its stack's limit, and does without.
   * An answer would only change the instruction count of every such program, and so outdate every stored result.
   */
  #pastStartUp(memory: UserMemory, readLink: SystemCall): SystemCall {
    let isFirst = !this.#system.hasSysroot;
    return (base, address, ...rest) => {
      const isStarting = isFirst && this.#previousCall === "prlimit64" && memory.path(address) === "/proc/self/exe";
      isFirst = false;
      return isStarting ? fail("ENOENT") : readLink(base, address, ...rest);
    };
  }
}
