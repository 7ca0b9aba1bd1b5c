/** A section of a file that `parseElf` accepts. A program runs without them, so a damaged one is only short or absent. */
export interface Section {
  name: string;
  type: number;
  flags: number;
  address: number;
  contents: Buffer;
  /** The index of the section that it refers to, such as a symbol table's names. */
  link: number;
}

const HEADER_BYTES = 64;

export const wordAt = (bytes: Buffer, offset: number): number => Number(bytes.readBigUInt64LE(offset));

/** The text from an offset to the next zero byte. */
export const textAt = (bytes: Buffer, offset: number): string =>
  bytes.toString("utf8", offset, bytes.indexOf(0, offset));

export function entriesOf(table: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.floor(table.length / size) }, (_, index) =>
    table.subarray(index * size, (index + 1) * size),
  );
}

export function sectionsOf(file: Buffer): Section[] {
  const start = wordAt(file, 40);
  const headers = entriesOf(file.subarray(start, start + HEADER_BYTES * file.readUInt16LE(60)), HEADER_BYTES);
  const contentsOf = (header: Buffer): Buffer =>
    file.subarray(wordAt(header, 24), wordAt(header, 24) + wordAt(header, 32));
  const names = headers.at(file.readUInt16LE(62));
  return headers.map((header) => ({
    name: names ? textAt(contentsOf(names), header.readUInt32LE(0)) : "",
    type: header.readUInt32LE(4),
    flags: header.readUInt32LE(8),
    address: wordAt(header, 16),
    contents: contentsOf(header),
    link: header.readUInt32LE(40),
  }));
}
