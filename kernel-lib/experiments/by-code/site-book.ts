import type { Block, InstructionKind } from "../../model/events.js";
import { LEDGER_COLUMNS } from "../../model/ledger.js";
import { type CodeImage, imageAt } from "../../riscv/code-images.js";
import { hex } from "../../riscv/program-error.js";

/** One instruction of a program's text, in however many blocks it is. */
export interface Site {
  /** In memory. It is hexadecimal text, as a trace's addresses have 64 bits. */
  address: string;
  /** An index in the images, if it is in one. */
  image?: number;
  kind: "load" | "branch" | "other";
}

/** The sites that ran in one phase, as indices, and for each its figures in the order of LEDGER_COLUMNS. */
export interface Page {
  sites: Uint32Array;
  figures: Float64Array;
}

/** Format 1. */
export interface StoredLedger {
  images: CodeImage[];
  sites: Site[];
  pages: Page[];
}

const SITE_KINDS: Partial<Record<InstructionKind, Site["kind"]>> = {
  load: "load",
  atomic: "load",
  branch: "branch",
  jump: "branch",
  call: "branch",
  indirectJump: "branch",
  indirectCall: "branch",
  return: "branch",
};

/** Gathers a ledger's rows, which are by block, into pages that are by site. */
export class SiteBook {
  readonly #images: CodeImage[] = [];
  readonly #sites: Site[] = [];
  readonly #siteIndices: Map<string, number> = new Map();
  /** By block. */
  readonly #imageOf: (number | undefined)[] = [];
  readonly #sitesOf: number[][] = [];
  readonly #pages: Map<number, number[]>[];

  constructor(pages: number) {
    this.#pages = Array.from({ length: pages }, () => new Map());
  }

  /** A block's image is noted at once, since another library may later take its place. */
  learn(blocks: readonly Block[], images: readonly CodeImage[]): void {
    for (const { pc } of blocks.slice(this.#imageOf.length)) {
      const image = imageAt(images, pc);
      if (image && !this.#images.includes(image)) this.#images.push(image);
      this.#imageOf.push(image && this.#images.indexOf(image));
    }
  }

  add(page: number, block: Block, place: number, figures: number[]): void {
    const site = (this.#sitesOf[block.id] ??= this.#sitesIn(block))[place];
    const kept = this.#pages[page].get(site);
    if (kept) figures.forEach((figure, column) => (kept[column] += figure));
    else this.#pages[page].set(site, figures);
  }

  finish(): StoredLedger {
    const pages = this.#pages.map((page) => {
      const figures = new Float64Array(page.size * LEDGER_COLUMNS.length);
      [...page.values()].forEach((ofSite, index) => figures.set(ofSite, index * LEDGER_COLUMNS.length));
      return { sites: Uint32Array.from(page.keys()), figures };
    });
    return { images: this.#images, sites: this.#sites, pages };
  }

  #sitesIn({ id, pc, tracedPc = BigInt(pc), instructions }: Block): number[] {
    const image = this.#imageOf[id];
    return instructions.map((instruction) => {
      const address = hex(tracedPc + BigInt(instruction.pc - pc));
      const kind = SITE_KINDS[instruction.kind] ?? "other";
      const key = `${address} ${image} ${kind}`;
      const index = this.#siteIndices.get(key) ?? this.#sites.push({ address, image, kind }) - 1;
      this.#siteIndices.set(key, index);
      return index;
    });
  }
}
