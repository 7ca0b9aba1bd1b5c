import { closeSync, fstatSync, openSync, readSync } from "node:fs";

const HEADER_BYTES = 12;
const FOOTER_BYTES = 12;

/**
 * Where each stream of an .xz file lies. Files joined with `cat` have several, and the decoder stops after one. They
 * are found from the end, each by its footer and index (The .xz File Format, sections 2 and 4).
 */
export function xzStreams(path: string): { start: number; end: number }[] {
  const descriptor = openSync(path, "r");
  const before = (end: number, length: number): Buffer => {
    if (length > end) throw new Error("a stream has no start");
    const bytes = Buffer.alloc(length);
    readSync(descriptor, bytes, 0, length, end - length);
    return bytes;
  };
  try {
    const streams = [];
    for (let end = fstatSync(descriptor).size; end > 0; end = streams[0].start) {
      while (before(end, 4).readUInt32LE() === 0) end -= 4;
      const footer = before(end, FOOTER_BYTES);
      if (footer.toString("latin1", 10) !== "YZ") throw new Error("a stream has no end");
      const index = before(end - FOOTER_BYTES, 4 * (footer.readUInt32LE(4) + 1));
      streams.unshift({ start: end - FOOTER_BYTES - index.length - blockBytes(index) - HEADER_BYTES, end });
      if (streams[0].start < 0) throw new Error("a stream has no start");
    }
    return streams;
  } finally {
    closeSync(descriptor);
  }
}

function blockBytes(index: Buffer): number {
  let at = 1;
  const nextNumber = (): number => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = index.readUInt8(at++);
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  };
  let total = 0;
  for (let blocks = nextNumber(); blocks > 0; blocks--) {
    total += 4 * Math.ceil(nextNumber() / 4);
    nextNumber(); // Its size when unpacked.
  }
  return total;
}
