// Typed parts that follow the rules of ChampSim's modules where those differ from ours, to show that this is all that differs.
import { predictor, prefetcher, replacement } from "phaselab/parts";

/** Jumps enter its history and train it, its address is folded, and its counters start at 0 and say taken from 1. */
const gshare = predictor("gshare by its rules", { bits: 14 }, ({ bits }) => {
  const counts = new Uint8Array(1 << bits);
  let history = 0;
  const slotOf = (pc) => (history ^ pc ^ (pc >>> bits) ^ (pc >>> (2 * bits))) & (counts.length - 1);
  function update(pc, taken) {
    counts[slotOf(pc)] = Math.max(0, Math.min(3, counts[slotOf(pc)] + (taken ? 1 : -1)));
    history = (history << 1) | Number(taken);
  }
  return { predict: (pc) => counts[slotOf(pc)] >= 1, update, jump: (pc) => update(pc, true) };
});

/** Its sampled sets have numbers that no cache has, so it learns nothing: it is SRRIP, in which a store's hit is no use. */
const ship = replacement("ship by its rules", {}, (_, { sets, ways }) => {
  const distances = Array.from({ length: sets }, () => Array(ways).fill(3));
  return {
    hit(set, way, pc, address, kind) {
      if (kind !== "store") distances[set][way] = 0;
    },
    victim(set) {
      const ageing = 3 - Math.max(...distances[set]);
      distances[set] = distances[set].map((distance) => distance + ageing);
      return distances[set].indexOf(3);
    },
    fill: (set, way) => void (distances[set][way] = 2),
  };
});

/** It sees only loads, and measures strides in lines, so it never follows one that is shorter than a line. */
const stride = prefetcher("stride by its rules", {}, (_, { lineBytes, degree, prefetch }) => {
  const latest = new Map();
  return {
    access(pc, address, hit, kind) {
      if (kind !== "load") return;
      const [line, before] = [Math.floor(address / lineBytes), latest.get(pc >>> 2)];
      const step = before ? line - before.line : 0;
      latest.set(pc >>> 2, { line, step });
      if (step === 0 || step !== before.step) return;
      for (let ahead = 1; ahead <= degree; ahead++) prefetch((line + ahead * step) * lineBytes);
    },
  };
});

export const BY_ITS_RULES = { gshare, ship, stride };
