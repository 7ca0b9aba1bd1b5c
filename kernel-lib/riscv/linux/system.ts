import type { Arrival } from "../../model/events.js";
import { CodeImages } from "../code-images.js";
import { Clock } from "./clock.js";
import { Entropy } from "./entropy.js";
import { createDevices, type StandardStreams } from "./files/devices.js";
import { FileStatus } from "./files/file-status.js";
import { FileSystem, type FileSystemOptions } from "./files/file-system.js";
import type { RegularFile, Stream } from "./files/open-files.js";

export interface SystemOptions extends FileSystemOptions, StandardStreams {
  /** How many processors the program is told of; 1 by default. */
  cpus?: number;
  /** Whether `F_GETFD` always answers 0. */
  hidesCloseOnExec?: boolean;
  /** Hears once of each thing that the program asked for and did not get as it would expect. */
  onWarning?: (message: string) => void;
}

/** What outlives a process: the files, the standard streams and the time. */
export class System {
  readonly clock: Clock = new Clock();
  readonly entropy: Entropy = new Entropy();
  readonly status: FileStatus = new FileStatus();
  readonly images: CodeImages = new CodeImages();
  /** Since the program last ran an instruction. */
  readonly arrivals: Arrival[] = [];
  readonly devices: ReadonlyMap<string, Stream | RegularFile>;
  readonly fileSystem: FileSystem;
  readonly hasSysroot: boolean;
  readonly cpus: number;
  readonly hidesCloseOnExec: boolean;
  readonly #warnings: Set<string> = new Set();
  readonly #onWarning: SystemOptions["onWarning"];

  constructor(options: SystemOptions) {
    this.devices = createDevices(options, this.entropy, (message) => this.warn(message));
    this.fileSystem = new FileSystem(options);
    this.hasSysroot = options.sysroot !== undefined;
    this.cpus = options.cpus ?? 1;
    this.hidesCloseOnExec = options.hidesCloseOnExec ?? false;
    this.#onWarning = options.onWarning;
  }

  warn(message: string): void {
    if (!this.#warnings.has(message)) this.#onWarning?.(message);
    this.#warnings.add(message);
  }
}
