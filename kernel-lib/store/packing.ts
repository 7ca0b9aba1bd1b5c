// A packed chunk is a byte that says which of a number's bytes are ever not zero, and then, through Brotli, the first
// such byte of every number, the second of every number, and so on. High bytes hardly vary, and so cost next to nothing.
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { CHUNK, LongArray, type Numbers, type NumbersType } from "../base/long-array.js";
import { rememberedChunk } from "../base/remembered.js";
import type { Spool } from "../base/spool.js";

/** Higher ones are several times slower, for a hundredth of the size. */
const QUALITY = 5;

export function compress(bytes: Uint8Array): Buffer {
  const params = { [constants.BROTLI_PARAM_QUALITY]: QUALITY, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return brotliCompressSync(bytes, { params });
}

export const decompress = (packed: Uint8Array): Buffer => brotliDecompressSync(packed);

export function packChunk(chunk: Numbers): Buffer {
  const { length, BYTES_PER_ELEMENT: width } = chunk;
  const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  const planes = new Uint8Array(bytes.length);
  let [used, filled] = [0, 0];
  for (let plane = 0; plane < width; plane++) {
    let bits = 0;
    for (let place = 0; place < length; place++) bits |= planes[filled + place] = bytes[place * width + plane];
    if (bits === 0) continue;
    used |= 1 << plane;
    filled += length;
  }
  return Buffer.concat([Uint8Array.of(used), compress(planes.subarray(0, filled))]);
}

export function unpackChunk<Values extends Numbers>(
  packed: Uint8Array,
  Type: NumbersType<Values>,
  length: number,
): Values {
  const chunk = new Type(length);
  const width = Type.BYTES_PER_ELEMENT;
  const used = [...Array(width).keys()].filter((plane) => packed[0] & (1 << plane));
  const chunkSize = Math.max(used.length * length + 1, constants.Z_MIN_CHUNK);
  const planes = brotliDecompressSync(packed.subarray(1), { chunkSize });
  const bytes = new Uint8Array(chunk.buffer);
  used.forEach((plane, rank) => scatter(planes.subarray(rank * length, (rank + 1) * length), bytes, plane, width));
  return chunk;
}

function scatter(plane: Uint8Array, bytes: Uint8Array, first: number, stride: number): void {
  for (let place = 0, at = first; place < plane.length; place++, at += stride) bytes[at] = plane[place];
}

export const chunkLength = (length: number, index: number): number => Math.min(CHUNK, length - index * CHUNK);

/** Packing would show in the time of a short live run. */
const UNPACKED_BYTES = 2 ** 26;
let reels = 0;

/** A spool for what is not to be stored: memory, packed once there is much of it. */
export function packingInMemory(): Spool {
  let bytes = 0;
  return <Values extends Numbers>(Type: NumbersType<Values>) => {
    const reel = reels++;
    const readers: (() => Values)[] = [];
    const asItIs = (copy: Values) => () => copy;
    const packed = (name: string, chunk: Buffer, length: number) => () =>
      rememberedChunk(name, () => unpackChunk(chunk, Type, length));
    return {
      add(chunk: Values) {
        const name = `memory ${reel} ${readers.length}`;
        bytes += chunk.byteLength;
        readers.push(
          bytes <= UNPACKED_BYTES ? asItIs(chunk.slice() as Values) : packed(name, packChunk(chunk), chunk.length),
        );
      },
      finish: (length: number) => new LongArray(Type, length, (index) => readers[index]()),
    };
  };
}
