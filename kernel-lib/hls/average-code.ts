import type { Random } from "../stats/random.js";
import { INSTRUCTION_KINDS } from "../model/events.js";
import { type Draw, normalCount, weighted } from "./draws.js";
import { TYPE_AT } from "./instruction-types.js";
import type { HlsCodeStatistics } from "./profile.js";

const BRANCH = INSTRUCTION_KINDS.indexOf("branch");

/** How often to draw again for a distance that lands on a store. It may be the only distance that there is. */
const REDRAWS = 4;

/** Makes up the parts of a block from the whole program's statistics, an instruction at a time. */
export class AverageCode {
  readonly #blockLength: HlsCodeStatistics["blockLength"];
  readonly #kind: Draw;
  /** By kind and source. */
  readonly #distance: Draw[][];

  constructor({ blockLength, mix, distances }: HlsCodeStatistics) {
    this.#blockLength = blockLength;
    this.#kind = weighted(INSTRUCTION_KINDS.map((kind, index) => (TYPE_AT[index] === "branch" ? 0 : mix[kind])));
    // Most sources are absent from their whole type, and need no draw.
    const drawOf = (counts: number[]): Draw => (counts.slice(1).some(Boolean) ? weighted(counts) : () => 0);
    const byType = new Map(Object.entries(distances).map(([type, sources]) => [type, sources.map(drawOf)]));
    this.#distance = TYPE_AT.map((type) => byType.get(type) ?? []);
  }

  length(random: Random): number {
    return normalCount(this.#blockLength.mean, this.#blockLength.deviation, random);
  }

  /** The last is a branch. */
  kinds(length: number, random: Random): number[] {
    const kinds: number[] = [];
    while (kinds.length < length - 1) kinds.push(this.#kind(random));
    kinds.push(BRANCH);
    return kinds;
  }

  /** A store has no result, but HLS can avoid one only within the block, since it does not know what runs before. */
  distances(kinds: readonly number[], random: Random): number[] {
    const distances: number[] = [];
    for (let position = 0; position < kinds.length; position++) {
      for (const draw of this.#distance[kinds[position]]) {
        let distance = draw(random);
        for (let tries = 0; tries < REDRAWS && landsOnStore(kinds, position, distance); tries++)
          distance = draw(random);
        distances.push(distance);
      }
    }
    return distances;
  }
}

const landsOnStore = (kinds: readonly number[], position: number, distance: number): boolean =>
  distance > 0 && distance <= position && TYPE_AT[kinds[position - distance]] === "store";
