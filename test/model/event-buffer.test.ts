import fc from "fast-check";
import { expect, test } from "vitest";
import { EventBuffer } from "../../kernel-lib/model/event-buffer.js";
import { batchOf, executedIn } from "../support/events.js";
import { anySeed, randomStream } from "../timing/arbitraries.js";

test("pieces have exact lengths, and follow each other even inside a block", () => {
  fc.assert(
    fc.property(anySeed, fc.array(fc.integer({ min: 1, max: 30 })), (seed, lengths) => {
      const stream = randomStream(seed, 100);
      const buffer = new EventBuffer();
      buffer.fill(batchOf(stream));
      for (const length of [...lengths, Infinity]) {
        expect(executedIn(buffer.take(length))).toEqual(stream.splice(0, length));
        expect(buffer.instructions).toBe(stream.length);
      }
    }),
  );
});
