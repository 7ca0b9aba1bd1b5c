import { likelyWord } from "../../base/likely-word.js";
import { readUserFile } from "../../base/user-files.js";
import type { CodeImage } from "../../riscv/code-images.js";
import { shortName } from "../../riscv/demangle.js";
import { codeFilesOf, functionsIn, type ProgramFunction } from "../code-files.js";
import type { Program } from "../program.js";
import type { Functions } from "./call-visits.js";

/** What a compiler adds to the name of a specialised copy. */
const COPY = /(\.(constprop|isra|part|lto_priv|llvm)\.\d+)+$/;
/** Pieces that it has split off, which are not calls of the function. */
const PIECE = /\.(cold|_omp_fn)\b/;
const MOST_SUGGESTIONS = 5;

/** A function of a running program, by any name that its author would give it. All overloads and copies count. */
export class NamedFunction implements Functions {
  readonly #program: Program;
  readonly #executable: Buffer;
  readonly #name: string;
  #images: readonly CodeImage[] | undefined;
  #all: ProgramFunction[] = [];
  #entries: Set<number> = new Set();
  readonly #starts: Map<number, number | undefined> = new Map();

  constructor(program: Program, name: string) {
    this.#program = program;
    this.#executable = readUserFile(program.path);
    this.#name = name;
  }

  /** Libraries come as the program runs. */
  lookIn(images: readonly CodeImage[] | undefined): void {
    if (images === this.#images) return;
    this.#images = images;
    this.#all = functionsIn(codeFilesOf(this.#program, this.#executable, images ?? []));
    this.#entries = new Set(this.#matches().map(({ start }) => start));
    this.#starts.clear();
  }

  isEntry(address: number): boolean {
    return this.#entries.has(address);
  }

  startOf(address: number): number | undefined {
    if (!this.#starts.has(address)) {
      this.#starts.set(address, this.#all.find(({ start, end }) => start <= address && address < end)?.start);
    }
    return this.#starts.get(address);
  }

  whyNotEntered(): string {
    const inlined = "If the compiler has inlined it, mark it __attribute__((noinline))";
    if (this.#entries.size > 0) return `it has that function, but does not call it. ${inlined}`;
    const own = this.#all.filter(({ file }) => file.isExecutable);
    if (own.length === 0) return "its executable has no symbols, as it has been stripped";
    const names = [...new Set([...own, ...this.#all].map(plainName))];
    const containing = names.filter((name) => name.toLowerCase().includes(this.#name.toLowerCase()));
    const near = [...new Set([likelyWord(this.#name, names) ?? [], containing].flat())].slice(0, MOST_SUGGESTIONS);
    return `it has no such function. ${near.length > 0 ? `The nearest names are ${near.join(", ")}. ` : ""}${inlined}`;
  }

  /** A bare name stands for a class's or a namespace's function only if no function has just that name. */
  #matches(): ProgramFunction[] {
    const sought = this.#name;
    const whole = this.#all.filter(({ symbol }) => symbol === sought || !PIECE.test(symbol));
    const exact = whole.filter((one) => [one.symbol, one.name, plainName(one)].includes(sought));
    return exact.length > 0 ? exact : whole.filter((one) => plainName(one).endsWith(`::${sought}`));
  }
}

function plainName({ name }: ProgramFunction): string {
  const short = shortName(name.replace(COPY, ""));
  // A template's name follows its return type.
  return /operator|\(anonymous/.test(short) ? short : short.slice(short.lastIndexOf(" ") + 1);
}
