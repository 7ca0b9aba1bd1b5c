import { expect, test } from "vitest";
import { machine, workload } from "../../kernel-lib/index.js";
import { HLS_RUNGS, hlsErrors, hlsSubjects, withRungs } from "../../kernel-lib/entry-points/papers.js";
import { hlsAverages } from "../../kernel-lib/entry-points/samplers.js";

test("Table 3 can count look-alikes as one, with all their successors", () => {
  const to = (...next: number[]) => next.map((block) => ({ block, count: 1 }));
  const blocks = [
    { kinds: ["load", "store", "branch"], successors: to(1, 2) },
    { kinds: ["return"], successors: to(0) },
    { kinds: ["return"], successors: to(2) },
  ];
  const count = (what: string) => hlsAverages({ blocks } as never, { count: what as never });
  expect(count("blocks")).toMatchObject({ blocks: 3, successors: 4 / 3 });
  expect(count("sequences")).toEqual({ blocks: 2, length: 2, accesses: 1, successors: 1.5 });
  expect(() => count("loops")).toThrow("count");
});

test("free write-backs change a loop's cycles and nothing in its profile, and the paper's ladder then fits it", async () => {
  const triad = [workload("striad", { scale: "small" })];
  const window = 0.1;
  const [charged] = await hlsSubjects(triad, { window });
  const [free] = await hlsSubjects(triad, {
    window,
    machine: machine("simplescalar", { memory: { freeWriteBacks: true } }),
  });
  expect(free.profile).toEqual(charged.profile);
  expect(free.truth.writeBacks).toBe(charged.truth.writeBacks);
  const [before, now] = await hlsErrors([charged, free], { top: withRungs(HLS_RUNGS, { runs: 4 }) });
  expect(now.ipc).toBe(before.ipc);
  expect(Math.abs(now.error)).toBeLessThan(before.error / 2);
});
