import { expect, test } from "vitest";
import { sample, sampleLive, workload } from "../../../kernel-lib/index.js";
import { METHODS } from "../../../kernel-lib/samplers/methods.js";
import { recordHere } from "./record-here.js";

const run = recordHere(workload("fft", { scale: "tiny" }));

test.each(["coasts", "multi-level", "bbda"])(
  "%s chooses and measures live what it does on a recording",
  async (method) => {
    const sampler = METHODS[method]({ warming: 10_000_000 });
    const [recorded, live] = [sample(run, sampler), await sampleLive(run.program, run.machine, sampler)];
    expect(live.cost).toEqual(recorded.cost);
    expect(Math.abs(live.cpi / recorded.cpi - 1)).toBeLessThan(0.002);
    expect(Math.abs(recorded.error)).toBeLessThan(0.1);
    expect(recorded.detailedShare).toBeLessThan(0.3);
  },
);
