import { mean } from "simple-statistics";
import { readOptions, seed, whole } from "../../base/options.js";
import { finestPeriod } from "../../model/vectors.js";
import { randomBits } from "../../samplers/pgss/hashing.js";
import type { Run } from "../../experiments/record.js";
import { sampleLive } from "../../experiments/sample.js";

/** Millions of instructions a second in one mode, without and with PGSS's counters. */
export interface ModeSpeed {
  mode: "functional" | "warming" | "detailed";
  plain: number;
  tracking: number;
}

const MOVES = { functional: "skip", warming: "warm", detailed: "measure" } as const;
const TURNS = 20;
/** The first turns pay for translating the program. */
const UNTIMED_TURNS = 6;

/**
 * Times the simulator's three modes on a program. They take turns on slices of it, the same slices are timed in each of
 * six `rounds`, and the quickest time of each counts.
 *
 * @example showTable(await modeSpeeds(run), { wallClock: true });
 */
export async function modeSpeeds(run: Run, options: { rounds?: number; seed?: number } = {}): Promise<ModeSpeed[]> {
  const chosen = readOptions("modeSpeeds", { rounds: whole(6, 1), seed: seed() }, options);
  const finest = finestPeriod(run.truth.instructions);
  const slice = finest * Math.max(1, Math.floor(run.truth.instructions / 400 / finest));
  const [plain, tracking]: number[][][][] = [[], []];
  // They alternate, so that a busy spell on this computer hits both.
  while (plain.length < chosen.rounds) {
    plain.push(await sliceTimes(run, slice));
    tracking.push(await sliceTimes(run, slice, randomBits(chosen.seed)));
  }
  const speedOf = (rounds: number[][][], mode: number): number =>
    slice / 1e6 / mean(rounds[0].map((_, turn) => Math.min(...rounds.map((round) => round[turn][mode]))));
  return (Object.keys(MOVES) as ModeSpeed["mode"][]).map((mode, index) => ({
    mode,
    plain: speedOf(plain, index),
    tracking: speedOf(tracking, index),
  }));
}

/** For each turn, the seconds of each mode's slice. With `bits`, the counters are kept and read. */
async function sliceTimes({ program, machine }: Run, slice: number, bits?: number[]): Promise<number[][]> {
  const { times } = await sampleLive(program, machine, (target) => {
    const tracker = bits && target.track("takenBranches");
    const times = Array.from({ length: TURNS }, () =>
      Object.values(MOVES).map((move) => {
        const start = performance.now();
        target[move](slice);
        if (bits) tracker?.hashed(bits);
        return (performance.now() - start) / 1000;
      }),
    );
    return { cpi: 0, interval: null, times };
  });
  return times.slice(UNTIMED_TURNS);
}
