import { expect, test } from "vitest";
import type { Job } from "../../kernel-lib/executors/job.js";
import { noteSeconds, slowestFirst } from "../../kernel-lib/executors/pool/order.js";

const job = (task: string, name: string, instructions?: number): Job => {
  return { task, key: name, title: name, instructions, input: {}, pace: { name, probe: task === "outcome" } };
};

test("jobs go by their programs' length, until each program's functional run has been timed", () => {
  const order = () =>
    slowestFirst([job("recording", "slow", 1), job("recording", "long", 9), job("recording", "middling", 5)]).map(
      ({ key }) => key,
    );
  noteSeconds(job("outcome", "slow"), 3);
  noteSeconds(job("outcome", "long"), 2);
  noteSeconds(job("recording", "middling"), 30);
  expect(order()).toEqual(["long", "middling", "slow"]);
  noteSeconds(job("outcome", "middling"), 1);
  expect(order()).toEqual(["slow", "long", "middling"]);
});
