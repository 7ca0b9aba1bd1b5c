// Each built-in part, written again as a typed one from the rules in docs/machines.md.
import { predictor, prefetcher, replacement, withOptions } from "phaselab/parts";

const bimodal = predictor("bimodal copy", { entries: 4096, historyBits: 0 }, ({ entries }) => {
  const counts = new Uint8Array(entries).fill(2);
  return {
    predict: (pc) => counts[(pc >>> 1) & (entries - 1)] >= 2,
    update(pc, taken) {
      const slot = (pc >>> 1) & (entries - 1);
      counts[slot] = taken ? Math.min(3, counts[slot] + 1) : Math.max(0, counts[slot] - 1);
    },
  };
});

const gshare = predictor("gshare copy", { entries: 4096, historyBits: 12 }, ({ entries, historyBits }) => {
  const counts = new Uint8Array(entries).fill(2);
  let history = 0;
  const slotOf = (pc) => ((pc >>> 1) ^ history) & (entries - 1);
  return {
    predict: (pc) => counts[slotOf(pc)] >= 2,
    update(pc, taken) {
      const slot = slotOf(pc);
      counts[slot] = taken ? Math.min(3, counts[slot] + 1) : Math.max(0, counts[slot] - 1);
      history = ((history << 1) | Number(taken)) & ((1 << historyBits) - 1);
    },
    storageBits: 2 * entries + historyBits,
  };
});

const combined = predictor("combined copy", { entries: 4096, historyBits: 12 }, ({ entries, historyBits }) => {
  const table = () => {
    const counts = new Uint8Array(entries).fill(2);
    return {
      says: (key) => counts[key % entries] >= 2,
      learn: (key, up) => (counts[key % entries] = Math.max(0, Math.min(3, counts[key % entries] + (up ? 1 : -1)))),
    };
  };
  const [byAddress, byHistory, prefersHistory] = [table(), table(), table()];
  let history = 0;
  return {
    predict: (pc) => (prefersHistory.says(pc >>> 1) ? byHistory.says((pc >>> 1) ^ history) : byAddress.says(pc >>> 1)),
    update(pc, taken) {
      const [key, mixed] = [pc >>> 1, (pc >>> 1) ^ history];
      if (byAddress.says(key) !== byHistory.says(mixed)) prefersHistory.learn(key, byHistory.says(mixed) === taken);
      byAddress.learn(key, taken);
      byHistory.learn(mixed, taken);
      history = (2 * history + Number(taken)) % 2 ** historyBits;
    },
  };
});

const tage = predictor("tage copy", { entries: 4096, historyBits: 400 }, ({ entries, historyBits }) => {
  const indexBits = Math.log2(entries);
  const base = Array.from({ length: entries }, () => ({ count: 2 }));
  const shortest = Math.min(4, historyBits);
  const tables = [0, 1, 2, 3, 4, 5].map((place) => ({
    length: Math.round(shortest * ((historyBits / shortest) ** (1 / 5)) ** place),
    rows: Array.from({ length: entries }, () => ({ tag: -1, count: 0, useful: 0 })),
    folds: [indexBits, 11, 10].map((bits) => ({ bits, value: 0 })),
  }));
  const outcomes = new Uint8Array(historyBits + 1);
  let branches = 0;
  const move = (row, name, up, top) => (row[name] = Math.max(0, Math.min(top, row[name] + (up ? 1 : -1))));
  let slots, guesses, provider;

  function remember(taken) {
    outcomes[branches % outcomes.length] = Number(taken);
    for (const { length, folds } of tables) {
      const leaving = branches >= length ? outcomes[(branches - length) % outcomes.length] : 0;
      for (const fold of folds.filter(({ bits }) => bits > 0)) {
        const shifted = ((fold.value << 1) | Number(taken)) ^ (leaving << (length % fold.bits));
        fold.value = (shifted ^ (shifted >>> fold.bits)) % 2 ** fold.bits;
      }
    }
    branches++;
  }

  return {
    predict(pc) {
      const key = pc >>> 1;
      slots = tables.map(({ rows, folds: [forIndex, forTag, forTagToo] }) => ({
        row: rows[(key ^ (key >>> indexBits) ^ forIndex.value) % entries],
        tag: (key ^ forTag.value ^ (forTagToo.value << 1)) % 2048,
      }));
      const matches = slots.filter(({ row, tag }) => row.tag === tag);
      provider = matches.at(-1);
      guesses = [base[key % entries].count >= 2, ...matches.map(({ row }) => row.count >= 4)];
      return guesses.at(-1);
    },
    update(pc, taken) {
      const isRight = guesses.at(-1) === taken;
      if (provider) {
        move(provider.row, "count", taken, 7);
        if (guesses.at(-1) !== guesses.at(-2)) move(provider.row, "useful", isRight, 3);
      } else move(base[(pc >>> 1) % entries], "count", taken, 3);
      if (!isRight) {
        const longer = slots.slice(slots.indexOf(provider) + 1);
        const free = longer.find(({ row }) => row.useful === 0);
        if (free) Object.assign(free.row, { tag: free.tag, count: taken ? 4 : 3 });
        else for (const { row } of longer) row.useful--;
      }
      remember(taken);
    },
  };
});

const lru = replacement("lru copy", { hitsCount: true }, ({ hitsCount }, { sets, ways }) => {
  const usedAt = new Float64Array(sets * ways);
  let now = 0;
  return {
    hit(set, way) {
      if (hitsCount) usedAt[set * ways + way] = ++now;
    },
    victim(set) {
      let oldest = 0;
      for (let way = 1; way < ways; way++) if (usedAt[set * ways + way] < usedAt[set * ways + oldest]) oldest = way;
      return oldest;
    },
    fill(set, way) {
      usedAt[set * ways + way] = ++now;
    },
  };
});

const srrip = replacement("srrip copy", {}, (_, { sets, ways }) => {
  const distances = new Uint8Array(sets * ways);
  return {
    hit: (set, way) => void (distances[set * ways + way] = 0),
    victim(set) {
      const own = distances.subarray(set * ways, (set + 1) * ways);
      while (!own.includes(3)) own.forEach((_, way) => own[way]++);
      return own.indexOf(3);
    },
    fill: (set, way) => void (distances[set * ways + way] = 2),
  };
});

const nextLine = prefetcher("next-line copy", {}, (_, { lineBytes, degree, prefetch }) => ({
  access(pc, address, hit, kind, useful) {
    if (!hit || useful) for (let ahead = 1; ahead <= degree; ahead++) prefetch(address + ahead * lineBytes);
  },
}));

const stride = prefetcher("stride copy", {}, (_, { lineBytes, degree, prefetch }) => {
  const [pcs, addresses, strides] = [new Uint32Array(256), new Uint32Array(256), new Int32Array(256)];
  return {
    access(pc, address) {
      const slot = (pc >>> 1) & 255;
      const moved = pcs[slot] === pc ? (address - addresses[slot]) | 0 : 0;
      const isDue = moved !== 0 && moved === strides[slot] && (address ^ addresses[slot]) >>> 0 >= lineBytes;
      pcs[slot] = pc;
      addresses[slot] = address;
      strides[slot] = moved;
      if (!isDue) return;
      const step = Math.sign(moved) * Math.max(lineBytes, Math.abs(moved));
      for (let ahead = 1; ahead <= degree; ahead++) prefetch(address + ahead * step);
    },
  };
});

export const COPIES = {
  ...{ bimodal, gshare, combined, tage },
  ...{ lru, fifo: withOptions(lru, { hitsCount: false }), srrip },
  ...{ "next-line": nextLine, stride },
};

/** The changes that put a typed copy in the place of each of a machine's built-in parts. */
export function copiesFor(hardware) {
  const { kind, entries, historyBits, learnsAtCommit } = hardware.predictor;
  const caches = ["l1d", "l2", "l3"]
    .filter((level) => hardware[level])
    .map((level) => {
      const { replacement = "lru", prefetcher } = hardware[level];
      return [level, { replacement: COPIES[replacement], prefetcher: COPIES[prefetcher] }];
    });
  const isCopied = kind !== "perfect" && !learnsAtCommit;
  return {
    ...Object.fromEntries(caches),
    ...(isCopied && { predictor: { kind: withOptions(COPIES[kind], { entries, historyBits }) } }),
  };
}
