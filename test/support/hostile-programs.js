// Programs and pairs of machines that are made to break a sampler's interval, each from a seed.
import { machine } from "phaselab";
import { seededRandom } from "phaselab/samplers";
import { add, addi, amoswapW, and, andi, beq, bne, divu, executable, exit, faddD, fcvtDW } from "./assembler.js";
import { fdivD, fmulD, fsqrtD, ld, li, mul, sd, slli, srli, systemCall, x, xor } from "./assembler.js";

const [KB, MB] = [2 ** 10, 2 ** 20];
const {
  t0: left,
  t1: value,
  t2: address,
  s0: base,
  s1: offset,
  a1: one,
  a2: step,
  a3: mask,
  a4: state,
  a5: rounds,
} = x;
const times = (count, line) => Array(count).fill(line);

const nextAddress = [add(offset, offset, step), and(offset, offset, mask), add(address, base, offset)];
/** Each load is of 0, and the next address waits for it. */
const chase = [nextAddress, ld(value, address, 0), add(offset, offset, value)];
const shuffle = [
  [slli(value, state, 13), xor(state, state, value)],
  [srli(value, state, 7), xor(state, state, value)],
  [slli(value, state, 17), xor(state, state, value)],
];
const slower = (field, cycles) => ({ latencies: { [field]: cycles } });

/** The body of each kind of loop, the memory that it walks, and a change to a machine that hurts it. */
const KINDS = {
  multiplies: { body: () => times(4, mul(value, value, one)), hurt: slower("intMultiply", 32) },
  divides: { body: () => times(4, divu(value, value, one)), hurt: slower("intDivide", 64) },
  additions: { body: () => times(4, faddD(2, 2, 0)), hurt: slower("fpAlu", 40) },
  products: { body: () => times(4, fmulD(2, 2, 1)), hurt: slower("fpMultiply", 40) },
  quotients: { body: () => times(4, fdivD(2, 2, 1)), hurt: slower("fpDivide", 80) },
  roots: { body: () => times(4, fsqrtD(2, 2)), hurt: slower("fpSqrt", 100) },
  atomics: { body: () => times(4, amoswapW(x.zero, x.zero, base)), hurt: { l1d: { latency: 20 } } },
  "L1 misses": {
    body: () => chase,
    walk: [12 * KB, 23 * 64],
    hurt: { l1d: { bytes: 4 * KB, ways: 2 }, l2: { bytes: 8 * KB, ways: 2 }, l3: null },
  },
  "L2 misses": { body: () => chase, walk: [128 * KB, 101 * 64], hurt: { l2: { bytes: 32 * KB, ways: 4 }, l3: null } },
  "TLB misses": {
    body: () => chase,
    walk: [128 * KB, 4 * KB + 64],
    hurt: { dtlb: { entries: 8, ways: 4, missLatency: 200 } },
  },
  "reads from memory": { body: () => chase, walk: [64 * MB, 1009 * 64], hurt: { memory: { firstLatency: 900 } } },
  "streaming stores": {
    body: () => [nextAddress, sd(x.zero, address, 0)],
    walk: [64 * MB, 64],
    hurt: { memory: { firstLatency: 400, nextLatency: 60 } },
  },
  mispredictions: {
    body: (label) => [
      [shuffle, andi(value, state, 1)],
      [beq(value, x.zero, `${label} skips`), addi(value, value, 1), `${label} skips`],
    ],
    hurt: { core: { mispredictPenalty: 100 } },
  },
  "code misses": {
    body: () => times(960, addi(value, x.zero, 1)),
    hurt: { l1i: { bytes: KB, ways: 1 }, l2: { latency: 60 } },
  },
};
const PLAIN = { body: () => [addi(value, value, 1), xor(state, state, x.zero), addi(address, x.zero, 3)] };

const lengthOf = (kind) =>
  2 +
  kind
    .body("")
    .flat(3)
    .filter((line) => typeof line !== "string").length;

function loop(kind, label, instructions) {
  const [bytes, stride] = kind.walk ?? [KB, 0];
  return [
    [li(mask, 2 ** Math.ceil(Math.log2(bytes)) - 1), li(step, stride)],
    li(left, Math.max(1, Math.round(instructions / lengthOf(kind)))),
    [label, kind.body(label), addi(left, left, -1), bne(left, x.zero, label)],
  ];
}

const repeated = (count, label, body) => [
  li(rounds, Math.round(count)),
  label,
  body,
  addi(rounds, rounds, -1),
  bne(rounds, x.zero, label),
];

/** How the odd kind of loop lies among the usual one. */
const SHAPES = {
  "a rare phase"(usual, odd, length, random) {
    const [share, place] = [0.0002 * 15 ** random(), random()];
    return [
      loop(usual, "before", place * length),
      loop(odd, "odd", share * length),
      loop(usual, "after", (1 - place) * length),
    ];
  },
  // A sweep's first round draws once in each thousandth.
  "the sampling's period"(usual, odd, length, random) {
    const [period, share] = [length / 1000, 0.01 * 30 ** random()];
    return repeated(1000, "period", [loop(usual, "usual", (1 - share) * period), loop(odd, "odd", share * period)]);
  },
  "a slow drift"(usual, odd, length, random) {
    const [steps, most] = [25, 0.02 * 25 ** random()];
    return Array.from({ length: steps }, (_, at) => {
      const [period, share] = [length / steps / 20, most * (at / steps) ** 2];
      return repeated(20, `step ${at}`, [
        loop(usual, `usual ${at}`, (1 - share) * period),
        loop(odd, `odd ${at}`, share * period),
      ]);
    });
  },
};
const BASES = ["simplescalar", "pgss", "coasts-a", "ar-1", "ar-2", "modern"];

/** Seeds in a row go through each shape and each odd kind. The changes to its machine make that kind slow. */
export function hostileCase(seed, length) {
  const random = seededRandom(seed);
  const anyOf = (items) => items[Math.floor(random() * items.length)];
  const [shapes, kinds] = [Object.keys(SHAPES), Object.keys(KINDS)];
  const [shape, odd] = [shapes[seed % shapes.length], kinds[seed % kinds.length]];
  const usual = random() < 0.5 ? "plain work" : anyOf(kinds.filter((kind) => kind !== odd));
  const first = machine(anyOf(BASES));
  const core = { rob: anyOf([16, 64, 256]), issueWidth: anyOf([2, 4, 8]) };
  const start = [
    [systemCall(222, 0, 65 * MB, 3, 0x22, -1, 0), addi(base, x.a0, 0)],
    [li(one, 1), li(state, 1 + seed), fcvtDW(1, one), fcvtDW(2, one)],
  ];
  return {
    title: `${shape} of ${odd} in ${usual}, on ${first.name}`,
    bytes: executable(start, SHAPES[shape](KINDS[usual] ?? PLAIN, KINDS[odd], length, random), exit(0)),
    first,
    changes: { ...KINDS[odd].hurt, core: { ...core, ...KINDS[odd].hurt.core } },
  };
}
