// The files of /proc that C libraries and language runtimes read.
import { posix } from "node:path";
import type { AddressSpace } from "../../address-space.js";
import { ADDRESS_LIMIT, EXECUTE, PAGE_BYTES, READ, WRITE } from "../../layout.js";
import { PROCESS_ID, STACK_TOP, USER_ID } from "../startup.js";
import type { MemoryVolume } from "./memory-volume.js";

export interface Described {
  space: AddressSpace;
  executable: Uint8Array;
  /** Where the program finds its own executable. Without one, it is given a copy in /program. */
  executablePath: string | undefined;
  argv(): readonly string[];
  variables: readonly string[];
  auxiliary(): Uint8Array;
  cpus: number;
  threads(): number;
  /** The file whose code is at this address, if any is. */
  fileAt(address: number): string | undefined;
}

const KILOBYTES = ADDRESS_LIMIT / 1024;
const lines = (...texts: string[]): string => texts.map((text) => `${text}\n`).join("");
const ended = (texts: readonly string[]): string => texts.map((text) => `${text}\0`).join("");
const processor = (number: number): string =>
  lines(`processor\t: ${number}`, `hart\t\t: ${number}`, "isa\t\t: rv64imafdc_zba_zbb_zbs", "");

export const copyPathOf = (name: string): string => posix.join("/program", posix.basename(name));

export function describeProcess(volume: MemoryVolume, process: Described): void {
  const { space, argv, executable, executablePath = copyPathOf(argv()[0]) } = process;
  const name = argv()[0].slice(0, 15);
  const pages = (): number => space.regions().reduce((total, { start, end }) => total + end - start, 0) / PAGE_BYTES;
  const sizes = (...fields: string[]): string[] => fields.map((field) => `${field}:\t${4 * pages()} kB`);
  const ids = `\t${USER_ID}`.repeat(4);
  const own = `/proc/${PROCESS_ID}`;

  const reports: Record<string, () => string> = {
    [`${own}/cmdline`]: () => ended(argv()),
    [`${own}/environ`]: () => ended(process.variables),
    [`${own}/comm`]: () => lines(name),
    [`${own}/maps`]: () => maps(process),
    [`${own}/statm`]: () => lines(`${pages()} ${pages()} 0 0 0 ${pages()} 0`),
    [`${own}/stat`]: () =>
      lines(
        `${PROCESS_ID} (${name}) R 1 ${PROCESS_ID} ${PROCESS_ID}${" 0".repeat(11)} 20 0 ${process.threads()} 0 0 ` +
          `${pages() * PAGE_BYTES} ${pages()} 0 0 0 ${STACK_TOP}${" 0".repeat(24)}`,
      ),
    [`${own}/status`]: () =>
      lines(
        ...[`Name:\t${name}`, "State:\tR (running)", `Tgid:\t${PROCESS_ID}`, `Pid:\t${PROCESS_ID}`, "PPid:\t1"],
        ...["TracerPid:\t0", `Uid:${ids}`, `Gid:${ids}`, ...sizes("VmPeak", "VmSize", "VmHWM", "VmRSS")],
        `Threads:\t${process.threads()}`,
      ),
    "/proc/cpuinfo": () => Array.from({ length: process.cpus }, (_, number) => processor(number)).join(""),
    "/proc/meminfo": () =>
      lines(...["MemTotal", "MemFree", "MemAvailable"].map((field) => `${field}: ${KILOBYTES} kB`)),
  };
  for (const directory of ["/proc", own]) volume.makeDirectory(directory);
  for (const [path, text] of Object.entries(reports)) volume.makeReport(path, () => Buffer.from(text()));
  volume.makeReport(`${own}/auxv`, process.auxiliary);
  volume.makeLink("/proc/self", String(PROCESS_ID));
  volume.makeLink(`${own}/exe`, executablePath);
  if (process.executablePath !== undefined) return;
  volume.makeDirectory(posix.dirname(executablePath));
  volume.makeReport(executablePath, () => executable, executable.length);
}

function maps({ space, fileAt }: Described): string {
  const rows = space.regions().map(({ start, end, permissions }) => {
    const range = [start, end].map((address) => address.toString(16).padStart(8, "0")).join("-");
    const access = [READ, WRITE, EXECUTE].map((bit, index) => (permissions & bit ? "rwx"[index] : "-")).join("");
    return `${range} ${access}p 00000000 00:00 0 ${end === STACK_TOP ? "[stack]" : (fileAt(start) ?? "")}`;
  });
  return lines(...rows);
}
