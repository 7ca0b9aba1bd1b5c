import type { Entropy } from "../entropy.js";
import { fail } from "../errno.js";
import { MemoryFile } from "./memory-file.js";
import { Open, RegularFile, type Stream } from "./open-files.js";

/** The bytes handed to a sink are valid only during the call. */
export type Sink = (bytes: Uint8Array) => void;

export interface StandardStreams {
  /** Fills some of the buffer and returns how many bytes; 0 is the end. Empty by default. */
  stdin?: (into: Uint8Array) => number;
  /** In its place: the contents of a file, in which the program can seek. */
  stdinFile?: Uint8Array;
  stdout?: Sink;
  stderr?: Sink;
}

/** The three standard streams, in order, then the other devices that any program may open. */
export function createDevices(
  { stdin = () => 0, stdinFile, stdout, stderr }: StandardStreams,
  entropy: Entropy,
  warn: (message: string) => void,
): Map<string, Stream | RegularFile> {
  const refuse = (): never => fail("EBADF");
  const stream = (flags: number, read: Stream["read"], sink?: Sink): Stream => ({
    kind: "stream",
    name: "",
    flags,
    read,
    write(bytes) {
      sink?.(bytes);
      return bytes.length;
    },
  });
  const device = (read: Stream["read"], isDevice: Stream["isDevice"] = "plain"): Stream => ({
    ...stream(Open.readWrite, read),
    isDevice,
  });
  const random = device((into) => entropy.fill(into));
  const onSeek = (): void =>
    warn("it tried to seek in its standard input, which is a pipe; give it a file with --stdin or stdinIsFile");
  // It stays for all of a program's runs, however often it is closed.
  const contents = stdinFile && Object.assign(new MemoryFile({ bytes: 0 }, stdinFile), { close() {} });
  return new Map<string, Stream | RegularFile>([
    ["/dev/stdin", contents ? new RegularFile("/dev/stdin", 0, contents) : { ...stream(0, stdin, refuse), onSeek }],
    ["/dev/stdout", stream(Open.writeOnly, refuse, stdout)],
    ["/dev/stderr", stream(Open.writeOnly, refuse, stderr)],
    ["/dev/null", device(() => 0)],
    ["/dev/zero", device((into) => into.fill(0).length, "zeros")],
    ["/dev/random", random],
    ["/dev/urandom", random],
  ]);
}
