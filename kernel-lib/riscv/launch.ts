import { posix } from "node:path";
import { InputError } from "../base/input-error.js";
import type { AddressSpace } from "./address-space.js";
import { type CodeImage, imageAt } from "./code-images.js";
import { parseElf, parseProgram } from "./elf.js";
import { EXECUTE } from "./layout.js";
import { isWithin } from "./linux/files/folders.js";
import { Open } from "./linux/files/open-files.js";
import { copyPathOf, describeProcess } from "./linux/files/proc.js";
import { Kernel } from "./linux/kernel.js";
import { loadProgram, type Placed, placeLoader, placeProgram } from "./linux/startup.js";
import { System, type SystemOptions } from "./linux/system.js";
import { LoaderWatch } from "./loader-watch.js";
import type { Processor } from "./processor.js";
import { hex, ProgramError } from "./program-error.js";

export interface LaunchOptions extends SystemOptions {
  /** Names the program in messages. */
  name: string;
  /** The whole argument list, starting with the program's own name. */
  argv: readonly string[];
  /** The arguments of further runs, each of which starts when the last has exited with 0. They share /tmp. */
  laterArgs?: readonly (readonly string[])[];
  /** A folder of the sysroot, whose files /tmp starts with. */
  startingFiles?: string;
  environment?: Readonly<Record<string, string>>;
  /** Where the program finds its own executable, if that is among its files. */
  executablePath?: string;
}

const contains = ({ segments, base }: Placed, pc: number): boolean =>
  segments.some(({ address, bytes }) => base + address <= pc && pc < base + address + bytes);

export const missingLoader = (name: string, loader: string, sysroot: string | undefined): InputError =>
  new InputError(
    `${name}: is dynamically linked, and its loader ${loader} is ${sysroot ? `not in ${sysroot}` : "in no cross toolchain here"}; ` +
      "give the root of its libraries with --sysroot, or build it with -static",
  );

/** Puts an executable and its loader into memory, and gives them a kernel: once for each of its runs. */
export class Launch {
  readonly system: System;
  /** Of the current run. */
  kernel!: Kernel;
  readonly #space: AddressSpace;
  readonly #processor: Processor;
  readonly #options: LaunchOptions;
  readonly #program: Placed;
  readonly #loader: Placed | undefined;
  readonly #loaderWatch: LoaderWatch;
  readonly #variables: readonly string[];
  /** The current run's argument list, then those to come. */
  readonly #runs: (readonly string[])[];
  #earlierThreads: number = 0;
  #auxiliary!: Buffer;

  constructor(file: Uint8Array, space: AddressSpace, processor: Processor, options: LaunchOptions) {
    const { name, argv, laterArgs = [], environment = {}, executablePath } = options;
    this.#space = space;
    this.#processor = processor;
    this.#options = options;
    this.#program = placeProgram(parseProgram(file, name));
    this.#variables = Object.entries(environment).map(([variable, value]) => `${variable}=${value}`);
    this.#runs = [argv, ...laterArgs.map((args) => [argv[0], ...args])];
    this.#loaderWatch = new LoaderWatch(options.stderr);
    this.system = new System({ ...options, stderr: this.#loaderWatch.write });
    try {
      describeProcess(this.system.fileSystem.described, {
        space,
        executable: file,
        executablePath,
        argv: () => this.#runs[0],
        variables: this.#variables,
        auxiliary: () => this.#auxiliary,
        cpus: this.system.cpus,
        threads: () => this.kernel.threads.living,
        fileAt: (address) => imageAt(this.system.images.all, address)?.path,
      });
      this.#noteImages(this.#program, executablePath ?? copyPathOf(argv[0]));
      this.#loader = this.#program.loader === undefined ? undefined : this.#findLoader(this.#program.loader);
      if (options.startingFiles !== undefined) this.#copyToTemporary(options.startingFiles);
      this.#startRun();
    } catch (error) {
      this.system.fileSystem.close();
      throw error;
    }
  }

  get threads(): number {
    return Math.max(this.#earlierThreads, this.kernel.threads.started);
  }

  /** After the kernel has seen an exit: goes on to the next run, if there is one. */
  afterExit(exitCode: number): void {
    const { name, sysroot } = this.#options;
    if (exitCode !== 0 && this.#loader && this.#loaderWatch.isLoading && contains(this.#loader, this.#processor.lastPc))
      throw new ProgramError(`${name}: ${this.#loaderWatch.takeFailure(sysroot)}`, exitCode);
    this.#loaderWatch.release();
    if (exitCode !== 0 || this.#runs.length === 1) return;
    this.#runs.shift();
    this.#earlierThreads = this.threads;
    this.kernel.close();
    this.#space.clear();
    this.system.arrivals.push("run");
    this.#startRun();
  }

  /** Such as "0x10662", or "0x100662 (count+0x662)" in a file that could have been loaded anywhere. */
  describe(pc: number | bigint): string {
    const image = imageAt(this.system.images.all, Number(pc));
    if (image === undefined) return hex(pc);
    return `${hex(pc)} (${posix.basename(image.path)}+${hex(Number(pc) - image.start + image.offset)})`;
  }

  close(): void {
    this.#loaderWatch.release();
    this.kernel.close();
    this.system.fileSystem.close();
  }

  #startRun(): void {
    const [program, [argv]] = [this.#program, this.#runs];
    const loaded = loadProgram(this.#space, program, this.#loader, argv, this.#variables);
    this.#auxiliary = loaded.auxiliary;
    this.system.fileSystem.workingDirectory = this.#options.workingDirectory ?? "/";
    this.kernel = new Kernel(this.#space, loaded, this.system, argv[0]);
    this.#processor.start(loaded.entry, loaded.stackPointer);
    if (this.#loader) this.#loaderWatch.watch(this.#processor.watchFor(program.base + program.entry));
  }

  #copyToTemporary(folder: string): void {
    const { fileSystem } = this.system;
    const { volume, path } = fileSystem.locate(folder, "read");
    if (!volume.entryAt(path))
      throw new InputError(`${this.#options.name}: its inputs are gone from ${path}; load it again`);
    for (const { name } of volume.list(path)) {
      const copy = fileSystem.temporary.open(`/${name}`, Open.create);
      copy.writeAt(fileSystem.readFile(posix.join(folder, name)) ?? new Uint8Array(0), 0);
      copy.close();
    }
  }

  #findLoader(path: string): Placed {
    const { name, sysroot, read = [], write = [] } = this.#options;
    const file = this.system.fileSystem.readFile(path);
    const hider = [...read, ...write].find((folder) => isWithin(folder, path));
    if (file === undefined && hider !== undefined)
      throw new InputError(
        `${name}: the folder ${hider} hides its sysroot's ${path}; name only the folders that it needs`,
      );
    if (file === undefined) throw missingLoader(name, path, sysroot);
    const loader = placeLoader(parseElf(file, `${name}: its loader ${path} in ${sysroot}`));
    this.#noteImages(loader, path);
    return loader;
  }

  #noteImages({ segments, base }: Placed, path: string): void {
    if (base === 0) return;
    for (const { address, bytes, offset, permissions } of segments) {
      const image: CodeImage = { path, start: base + address, end: base + address + bytes, offset };
      if (permissions & EXECUTE) this.system.images.add(image);
    }
  }
}
