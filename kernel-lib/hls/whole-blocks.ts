import type { EventBatch, EventSource, LeadIn } from "../model/events.js";

/** The records of blocks that ran, each complete. */
export type Records = Pick<EventBatch, "blocks" | "words">;

/** The blocks that start within the next `instructions`, each once, however the source cuts its batches. */
export function* wholeBlocks(source: EventSource, instructions: number, leadIn?: LeadIn): Generator<Records> {
  for (let left = instructions; left > 0;) {
    const batch = source.read(left, leadIn);
    if (batch === null) return;
    left -= batch.instructions;
    const { blocks, words, offset } = batch;
    const seenBefore = offset === 0 ? 0 : blocks[words[0]].accesses + 2;
    if (seenBefore < words.length) yield { blocks, words: words.subarray(seenBefore) };
  }
}
