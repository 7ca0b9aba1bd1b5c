import fc from "fast-check";
import { expect, it } from "vitest";
import { add, addi, andi, beq, bne, DATA, executable, exit, jal, ld, li, nop, ret } from "../support/assembler.js";
import { sd, slli, systemCall, TEXT, x } from "../support/assembler.js";
import { allSteps, start, stepsOf } from "../support/simulator.js";

const GET_PID = 172;

/** A loop with loads, stores, calls, a block too long to stay whole, and now and then a system call. */
const busy = executable(
  [li(x.s0, 2000), li(x.s1, DATA)],
  ["loop", andi(x.t1, x.s0, 255), slli(x.t2, x.t1, 3), add(x.t2, x.t2, x.s1), sd(x.s0, x.t2, 0)],
  [bne(x.t1, x.zero, "quiet"), systemCall(GET_PID)],
  ["quiet", andi(x.t1, x.s0, 3), beq(x.t1, x.zero, "next"), jal(x.ra, "function")],
  ["next", addi(x.s0, x.s0, -1), bne(x.s0, x.zero, "loop"), exit(5)],
  ["function", ld(x.a0, x.t2, 8), Array(70).fill(nop), ld(x.a1, x.t2, 16), ret],
);

it("describes each instruction, its address and where it went", () => {
  const file = executable(li(x.s0, DATA), jal(x.ra, "store"), exit(), "store", sd(x.s0, x.s0, 24), ret);
  expect(allSteps(start(file)).slice(2, 5)).toEqual([
    { pc: TEXT + 8, kind: "call", next: TEXT + 24 },
    { pc: TEXT + 24, kind: "store", address: DATA + 24, next: TEXT + 28 },
    { pc: TEXT + 28, kind: "return", next: TEXT + 12 },
  ]);
});

it.each([0, 3, 300])(
  "gives the interpreter's stream for any skips and reads, translating after %i runs",
  (translateAfter) => {
    const whole = allSteps(start(busy, { translateAfter: 2 ** 30 }));
    expect(whole.length).toBeGreaterThan(100_000);
    const count = fc.oneof(...[3, 100, 4000, 40_000].map((max) => fc.integer({ min: 1, max })));
    const plans = fc.array(fc.record({ skips: fc.boolean(), count }), { maxLength: 30, size: "max" });

    const property = fc.property(plans, (plan) => {
      const process = start(busy, { translateAfter });
      let position = 0;
      for (const { skips, count } of plan) {
        const most = Math.min(count, whole.length - position);
        if (skips) {
          expect(process.skip(count)).toBe(most);
          position += most;
        } else {
          const batch = process.read(count);
          const steps = batch ? stepsOf(batch) : [];
          expect(steps.length).toBe(batch?.instructions ?? 0);
          expect(steps.length).toBeLessThanOrEqual(most);
          expect(steps.length > 0).toBe(most > 0);
          expect(JSON.stringify(steps)).toBe(JSON.stringify(whole.slice(position, (position += steps.length))));
        }
        expect(process.instructions).toBe(position);
      }
      expect(process.skip(Infinity)).toBe(whole.length - position);
      expect([process.exitCode, process.read(1), process.skip(1)]).toEqual([5, null, 0]);
      process.close();
    });
    fc.assert(property, { numRuns: 15 });
  },
);
