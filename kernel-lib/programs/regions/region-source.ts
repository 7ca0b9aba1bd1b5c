import type { EventBatch, LeadIn } from "../../model/events.js";
import type { CodeImage } from "../../riscv/code-images.js";
import type { Running } from "../start.js";
import type { Visits } from "./region.js";

/** A region of a run, as if it were the whole: its visits follow each other, and it ends with the last. */
export class RegionSource implements Running {
  instructions: number = 0;
  readonly #whole: Running;
  readonly #visits: Visits;
  readonly #warming: number;
  /** The place in `visits` of the start of the one under way, or of the next. */
  #visit: number = 0;

  constructor(whole: Running, visits: Visits, warming: number) {
    this.#whole = whole;
    this.#visits = visits;
    this.#warming = warming;
  }

  get exitCode(): number | undefined {
    return this.#whole.exitCode;
  }

  get refusedPaths(): readonly string[] {
    return this.#whole.refusedPaths;
  }

  get images(): readonly CodeImage[] | undefined {
    return this.#whole.images;
  }

  read(limit: number, leadIn?: LeadIn): EventBatch | null {
    const left = this.#enter(leadIn);
    const batch = left > 0 ? this.#whole.read(Math.min(limit, left)) : null;
    this.instructions += batch?.instructions ?? 0;
    return batch;
  }

  skip(instructions: number): number {
    const start = this.instructions;
    for (let wanted = instructions; wanted > 0;) {
      const skipped = this.#whole.skip(Math.min(wanted, this.#enter()));
      if (skipped === 0) break;
      this.instructions += skipped;
      wanted -= skipped;
    }
    return this.instructions - start;
  }

  close(): void {
    this.#whole.close();
  }

  /** Goes on to the region's next instruction, and says how many are left of that visit. */
  #enter(leadIn?: LeadIn): number {
    const [whole, visits] = [this.#whole, this.#visits];
    while (this.#visit < visits.length && whole.instructions >= visits[this.#visit + 1]) this.#visit += 2;
    if (this.#visit === visits.length) return 0;
    const start = visits[this.#visit];
    whole.skip(start - (leadIn ? this.#warming : 0) - whole.instructions);
    for (let batch; whole.instructions < start && (batch = whole.read(start - whole.instructions));) leadIn?.(batch);
    return visits[this.#visit + 1] - whole.instructions;
  }
}
