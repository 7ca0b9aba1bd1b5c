// Reports run this file in the browser too, so it imports nothing.

/** The signature and the header chunk. */
const HEAD_BYTES = 33;
const INCHES_PER_METRE = 1 / 0.0254;

/** A PNG that says how many pixels it has to the inch, without which a document takes it for 72 or 96. */
export function withResolution(png: Uint8Array, dotsPerInch: number): Uint8Array<ArrayBuffer> {
  const chunk = Uint8Array.of(0, 0, 0, 9, ...new TextEncoder().encode("pHYs"), ...Array(8).fill(0), 1, 0, 0, 0, 0);
  const fields = new DataView(chunk.buffer);
  for (const axis of [8, 12]) fields.setUint32(axis, Math.round(dotsPerInch * INCHES_PER_METRE));
  fields.setUint32(17, checksum(chunk.subarray(4, 17)));
  const marked = new Uint8Array(png.length + chunk.length);
  marked.set(png.subarray(0, HEAD_BYTES));
  marked.set(chunk, HEAD_BYTES);
  marked.set(png.subarray(HEAD_BYTES), HEAD_BYTES + chunk.length);
  return marked;
}

/** CRC-32, for which a browser has no function. */
function checksum(bytes: Uint8Array): number {
  let sum = -1;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
}
