import { brotliCompressSync, constants } from "node:zlib";
import { aWholeNumber, requireValue } from "../base/schemas.js";
import { InputError } from "../base/input-error.js";
import { instructionsIn, renumbered } from "./some-blocks.js";
import { hasTypicalStream, requireOwnRungs } from "./own-rungs.js";
import { type HlsBlock, type HlsProfile, requireProfile } from "./profile.js";

/** What `compactHlsProfile` gives. */
export interface CompactProfile {
  profile: HlsProfile;
  /** Its size as JSON, packed with Brotli. */
  bytes: number;
  /** The share of the program's instructions that ran in the blocks that are left. */
  coverage: number;
}

/**
 * A profile cut down to what a run with all of our own rungs reads, in at most `mostBytes`: its numbers have three
 * digits, and the rarest blocks go first.
 *
 * @example
 * const [measured] = await hlsProfiles([workload("lz")], "simplescalar", { ownRungs: true });
 * compactHlsProfile(measured.profile, 100_000).coverage;
 */
export function compactHlsProfile(whole: HlsProfile, mostBytes: number = 100_000): CompactProfile {
  requireValue("compactHlsProfile: mostBytes", mostBytes, aWholeNumber(1));
  const { code, locality, blocks } = requireProfile(whole);
  requireOwnRungs("compactHlsProfile", blocks, {
    sequences: true,
    dependencies: true,
    accessRates: true,
    registers: true,
  });
  const slim = blocks.map(slimmed);
  const hottestFirst = [...blocks.keys()].sort((a, b) => blocks[b].executions - blocks[a].executions);
  const keeping = (count: number): CompactProfile => {
    const kept = hottestFirst.slice(0, count).sort((a, b) => a - b);
    const profile = { code, locality, blocks: renumbered(slim, kept) };
    const coverage = instructionsIn(kept.map((index) => blocks[index])) / instructionsIn(blocks);
    return { profile, bytes: packedBytes(profile), coverage };
  };
  for (let count = blocks.length; ;) {
    const compact = keeping(count);
    if (compact.bytes <= mostBytes) return compact;
    if (count === 1)
      throw new InputError(`compactHlsProfile: even one block takes ${compact.bytes} bytes, more than ${mostBytes}`);
    count = Math.max(1, Math.floor(count * Math.min(0.97, mostBytes / compact.bytes)));
  }
}

const brief = (number: number): number => Number(number.toPrecision(3));

function slimmed(block: HlsBlock): HlsBlock {
  const { accesses = [], stream, successors } = block;
  return {
    ...block,
    executions: brief(block.executions),
    takenRate: brief(block.takenRate),
    branchMissRate: brief(block.branchMissRate),
    // Our rungs replace these four.
    distances: [],
    loads: null,
    stores: null,
    stream: hasTypicalStream(block) && stream.some(Boolean) ? stream : new Uint8Array(),
    successors: successors.map(({ block, count }) => ({ block, count: brief(count) })),
    accesses: accesses.map((levels) =>
      levels.map(({ share, tlbMissRate, writeBackRate, lineMateRate, lineMate }) => ({
        share: brief(share),
        tlbMissRate: brief(tlbMissRate),
        writeBackRate: brief(writeBackRate),
        lineMateRate: brief(lineMateRate),
        lineMate,
      })),
    ),
  };
}

/** Field by field, since like beside like packs far better. */
function packedBytes({ blocks, ...rest }: HlsProfile): number {
  const fields = Object.keys(blocks[0]) as (keyof HlsBlock)[];
  const columns = fields.map((field) => blocks.map((block) => block[field]));
  const text = JSON.stringify([rest, columns], (_, part) => (part instanceof Uint8Array ? part.join("") : part));
  return brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }).length;
}
