/** Reads DWARF's numbers and texts in turn. It throws a RangeError at the end of its bytes. */
export class Cursor {
  readonly #bytes: Buffer;
  #position: number = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get left(): number {
    return this.#bytes.length - this.#position;
  }

  /** A cursor for the next bytes, which this one passes over. */
  take(length: number): Cursor {
    const start = this.#advance(length);
    return new Cursor(this.#bytes.subarray(start, start + length));
  }

  unsigned(length: number): number {
    const start = this.#advance(length);
    return length === 8 ? Number(this.#bytes.readBigUInt64LE(start)) : this.#bytes.readUIntLE(start, length);
  }

  signedByte(): number {
    return this.#bytes.readInt8(this.#advance(1));
  }

  /** LEB128, which has seven bits in each byte. */
  variable(isSigned: boolean = false): number {
    let value = 0;
    for (let weight = 1; ; weight *= 0x80) {
      const byte = this.unsigned(1);
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return isSigned && byte & 0x40 ? value - 0x80 * weight : value;
    }
  }

  text(): string {
    const end = this.#bytes.indexOf(0, this.#position);
    const start = this.#advance(end + 1 - this.#position);
    return this.#bytes.toString("utf8", start, end);
  }

  #advance(length: number): number {
    if (!(length >= 0 && length <= this.left)) throw new RangeError("it is cut short");
    this.#position += length;
    return this.#position - length;
  }
}
