import { closeSync, existsSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { LongArray, type Numbers, type NumbersType } from "../base/long-array.js";
import { partsOf } from "../base/on-demand.js";
import type { Reel, Spool } from "../base/spool.js";
import { draftPath } from "../base/draft-names.js";
import { chunkChecksum, type ChunkTable, HEADER, TRAILER_BYTES } from "./entry-format.js";
import { compress, packChunk } from "./packing.js";
import { type ArrayName, encodeValue } from "./value-format.js";

const COPIED_BYTES = 2 ** 20;

/** An entry that is being written, under another name until it is whole. */
export class Draft {
  readonly #entryPath: string;
  readonly #path: string;
  readonly #explain: (error: unknown) => Error;
  readonly #tables: Map<LongArray, ChunkTable> = new Map();
  #descriptor: number | undefined;
  #bytes: number = 0;

  /** `explain` gives what to throw when the file system fails. */
  constructor(entryPath: string, explain: (error: unknown) => Error) {
    this.#entryPath = entryPath;
    this.#path = draftPath(entryPath);
    this.#explain = explain;
  }

  /** Its arrays can be read only from the finished entry. */
  readonly spool: Spool = <Values extends Numbers>(Type: NumbersType<Values>): Reel<Values> => {
    const rows: number[] = [];
    return {
      add: (chunk) => void rows.push(...this.#rowFor(packChunk(chunk))),
      finish: (length) => {
        const array = new LongArray(Type, length, notYetReadable);
        this.#tables.set(array, tableOf(array, rows));
        return array;
      },
    };
  };

  commit(key: string, value: unknown): void {
    const directory = encodeValue({ key, value }, (part) => {
      if (part instanceof LongArray) return this.#tables.get(part) ?? this.#copy(part);
      return typeof part === "object" && part !== null ? partsOf(part) : part;
    });
    const trailer = Buffer.alloc(TRAILER_BYTES);
    trailer.writeBigUInt64LE(BigInt(this.#append(compress(directory))));
    this.#append(trailer);
    this.#writing(() => {
      if (!existsSync(this.#path)) this.#writeAgain();
      this.#close();
      renameSync(this.#path, this.#entryPath);
    });
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.#writing(() => {
      rmSync(this.#path, { force: true });
      this.#close();
    });
  }

  #copy(array: LongArray): ChunkTable {
    const rows: number[] = [];
    for (let index = 0; index < array.chunks; index++)
      rows.push(...this.#rowFor(array.packed?.(index) ?? packChunk(array.chunk(index))));
    return tableOf(array, rows);
  }

  /** Writes a chunk, and gives its row of the table. */
  #rowFor(packed: Uint8Array): number[] {
    return [this.#append(packed), packed.length, chunkChecksum(packed)];
  }

  /** Returns where the bytes start. */
  #append(bytes: Uint8Array): number {
    if (this.#descriptor === undefined) {
      this.#descriptor = this.#writing(() => this.#create());
      this.#append(HEADER);
    }
    this.#writing(() => writeFileSync(this.#descriptor as number, bytes));
    return (this.#bytes += bytes.length) - bytes.length;
  }

  /** The store may have been deleted since the work began. */
  #create(): number {
    mkdirSync(dirname(this.#path), { recursive: true });
    return openSync(this.#path, "wx+");
  }

  /** A file that was deleted while it was open can still be read. */
  #writeAgain(): void {
    const deleted = this.#descriptor as number;
    const piece = Buffer.alloc(COPIED_BYTES);
    this.#descriptor = this.#create();
    try {
      for (let position = 0; position < this.#bytes; position += COPIED_BYTES)
        writeFileSync(this.#descriptor, piece.subarray(0, readSync(deleted, piece, { position })));
    } finally {
      closeSync(deleted);
    }
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  #writing<Result>(operation: () => Result): Result {
    try {
      return operation();
    } catch (error) {
      throw this.#explain(error);
    }
  }
}

function tableOf({ Type, length }: LongArray, rows: readonly number[]): ChunkTable {
  return { $chunks: new Type(0)[Symbol.toStringTag] as ArrayName, length, rows: Float64Array.from(rows) };
}

function notYetReadable(): never {
  throw new Error("an array was read before its entry was finished");
}
