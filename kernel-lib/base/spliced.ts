import { CHUNK, Cursor, LongArray, type Numbers } from "./long-array.js";

/** The places from `first` up to but not including `end`, as one array has them. With no array, they are 0. */
export interface Piece<Values extends Numbers> {
  array: LongArray<Values> | undefined;
  first: number;
  end: number;
}

/** Pieces that follow each other from place 0, as one array. Chunks that lie within one piece stay packed. */
export function spliced<Values extends Numbers>(
  Type: LongArray<Values>["Type"],
  pieces: readonly Piece<Values>[],
): LongArray<Values> {
  const length = pieces[pieces.length - 1].end;
  const boundsOf = (index: number): [number, number] => [index * CHUNK, Math.min(length, (index + 1) * CHUNK)];
  const chunk = (index: number): Values => {
    const [start, stop] = boundsOf(index);
    const values = new Type(stop - start);
    for (const { array, first, end } of pieces) {
      const [from, to] = [Math.max(first, start), Math.min(end, stop)];
      if (array && from < to) values.set(new Cursor(array).slice(from, to), from - start);
    }
    return values;
  };
  const packed = (index: number): Uint8Array | undefined => {
    const [start, stop] = boundsOf(index);
    return pieces.find(({ first, end }) => first <= start && stop <= end)?.array?.packed?.(index);
  };
  return new LongArray(Type, length, chunk, packed);
}
