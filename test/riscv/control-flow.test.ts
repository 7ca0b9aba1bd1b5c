// Through whole programs, so that the layout is tested as the translator uses it.
import fc from "fast-check";
import { expect, it } from "vitest";
import { addi, andi, beq, bne, DATA, executable, exit, jal, li } from "../support/assembler.js";
import { lw, sw, systemCall, x } from "../support/assembler.js";
import { MODES, run } from "../support/simulator.js";

const STEPS = 200;
const WRITE = 64;

/** Each node has two successors. A node that calls the system is also a way into the function. */
const graphs = fc.integer({ min: 1, max: 24 }).chain((size) => {
  const node = fc.record({ even: fc.nat(size - 1), odd: fc.nat(size - 1), leaves: fc.nat(7).map((n) => n === 0) });
  return fc.array(node, { minLength: size, maxLength: size });
});
const choices = fc.array(fc.nat(1), { minLength: STEPS, maxLength: STEPS });

it("walks any graph, however its loops overlap", () => {
  const property = fc.property(graphs, choices, (graph, turns) => {
    // Each node reads its turn from the list, and leaves its own number there.
    const node = ({ even, odd, leaves }: (typeof graph)[number], index: number) => [
      `node ${index}`,
      leaves ? systemCall(WRITE, 1, 0, 0) : [],
      [lw(x.t0, x.s0, 0), addi(x.t1, x.zero, index), sw(x.t1, x.s0, 0), addi(x.s0, x.s0, 4)],
      [beq(x.s0, x.s1, "done"), andi(x.t0, x.t0, 1), bne(x.t0, x.zero, `node ${odd}`), jal(x.zero, `node ${even}`)],
    ];
    const file = executable(
      [li(x.s0, DATA), li(x.s1, DATA + 4 * STEPS), addi(x.t0, x.zero, 1)],
      turns.map((turn, step) => (turn ? sw(x.t0, x.s0, 4 * step) : [])),
      graph.map(node),
      ["done", systemCall(WRITE, 1, DATA, 4 * STEPS), exit(0)],
    );

    const path = [0];
    for (const turn of turns.slice(0, -1)) path.push(graph[path.at(-1)!][turn ? "odd" : "even"]);
    const expected = Buffer.from(Int32Array.from(path).buffer).toString("latin1");
    for (const mode of MODES)
      expect(run(file, { mode, maxInstructions: 100 * STEPS })).toMatchObject({ exitCode: 0, stdout: expected });
  });
  fc.assert(property, { numRuns: 30 });
});
