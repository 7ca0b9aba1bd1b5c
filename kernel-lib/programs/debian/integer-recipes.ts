import { readFileSync } from "node:fs";
import { cSource } from "./inputs/c-source.js";
import { type Dice, times } from "./inputs/dice.js";
import { chessSearches, goGame } from "./inputs/games.js";
import { picture } from "./inputs/media.js";
import { vehicleSchedule } from "./inputs/optimisation.js";
import { mailbox, prose, serverLog } from "./inputs/text.js";
import { atSizes, type Plan, type Recipe, words } from "./recipe.js";

const script = (name: string): string =>
  readFileSync(new URL(`../../../data/workloads/debian/${name}`, import.meta.url), "utf8");

/** Pieces of an executable, none of them in its place, so that it does not simply repeat. */
function machineCode(dice: Dice, bytes: number, executable: Buffer): Buffer {
  const piece = (): Buffer => executable.subarray(dice.between(0, executable.length - 32)).subarray(0, 32);
  return Buffer.concat(times(Math.ceil(bytes / 32), piece));
}

const FILE_KINDS = {
  source: cSource,
  log: serverLog,
  text: prose,
  program: machineCode,
  random: (dice: Dice, bytes: number) => dice.bytes(bytes),
  graphic: (dice: Dice, bytes: number) =>
    picture(dice, Math.ceil(Math.sqrt(bytes / 2)), Math.ceil(Math.sqrt(bytes / 4.5))),
};

/** Compresses and expands each file in turn, once for each level. The last level's result is the output. */
const roundTrips =
  (kinds: (keyof typeof FILE_KINDS)[], levels: string[], suffix: string, flags: string[] = []) =>
  (bytes: number): Plan => ({
    runs: levels.flatMap((level, index) => [
      [...flags, level, "-f", ...kinds],
      [...flags, index === levels.length - 1 ? "-dc" : "-d", ...kinds.map((kind) => kind + suffix)],
    ]),
    files: (dice, executable) =>
      Object.fromEntries(kinds.map((kind) => [kind, FILE_KINDS[kind](dice, bytes, executable)])),
  });

export const INTEGER_RECIPES: Readonly<Record<string, Recipe>> = {
  gzip: {
    standsFor: "164.gzip",
    description: "compresses and expands five kinds of file at five levels",
    executable: "usr/bin/gzip",
    plans: atSizes(
      [1e3, 40e3, 2e6, 17.5e6],
      roundTrips(["source", "log", "graphic", "random", "program"], words("-1 -3 -5 -7 -9"), ".gz"),
    ),
  },
  bzip2: {
    standsFor: "256.bzip2",
    description: "compresses and expands three kinds of file at two block sizes",
    executable: "usr/bin/bzip2",
    plans: atSizes([1e3, 45e3, 2.8e6], roundTrips(["source", "graphic", "program"], words("-7 -9"), ".bz2")),
  },
  compress: {
    standsFor: "129.compress",
    description: "compresses and expands a text five times",
    executable: "usr/bin/compress",
    plans: atSizes([12e3, 650e3, 40e6], roundTrips(["text"], Array(5).fill("-b16"), ".Z")),
  },
  xz: {
    standsFor: "557.xz",
    description: "compresses and expands three kinds of file at three levels",
    executable: "usr/bin/xz",
    plans: atSizes([500, 15e3, 800e3], roundTrips(["source", "text", "graphic"], words("-4 -6 -7"), ".xz", ["-T1"])),
  },
  perl: {
    standsFor: "253.perlbmk",
    description: "turns mail into HTML, compares messages, and looks for perfect numbers",
    executable: "usr/bin/perl",
    environment: { PERL_HASH_SEED: "1", PERL_PERTURB_KEYS: "0" },
    plans: atSizes(
      [
        [3, 7],
        [60, 61],
        [1900, 400],
        [14_500, 680],
      ],
      ([messages, exponent]) => ({
        runs: [
          ["archive.pl", "mail"],
          ["compare.pl", "mail"],
          ["perfect.pl", String(exponent)],
        ],
        files: (dice) => ({
          ...Object.fromEntries(words("archive.pl compare.pl perfect.pl").map((name) => [name, script(name)])),
          mail: mailbox(dice, messages),
        }),
      }),
    ),
  },
  gcc: {
    standsFor: "176.gcc",
    description: "compiles preprocessed C, with optimisation",
    executable: "usr/libexec/gcc/riscv64-linux-gnu/14/cc1",
    plans: atSizes(
      [
        [1, 1],
        [1, 3e3],
        [3, 42e3],
      ],
      ([count, bytes]) => ({
        // Left to itself, it collects garbage by how much memory the machine has.
        runs: times(count, (unit) =>
          words(`-fpreprocessed -quiet -w -O2 --param=ggc-min-expand=30 --param=ggc-min-heapsize=16384 ${unit}.i -o -`),
        ),
        files: (dice) => Object.fromEntries(times(count, (unit) => [`${unit}.i`, cSource(dice, bytes)])),
      }),
    ),
  },
  ijpeg: {
    standsFor: "132.ijpeg",
    description: "compresses a picture at six settings",
    executable: "usr/bin/cjpeg",
    plans: atSizes([64, 480, 3600], (width) => ({
      runs: ["90", "75 -optimize", "50 -smooth 30", "25 -baseline -smooth 60", "95 -sample 1x1", "75 -progressive"].map(
        (setting) => words(`-quality ${setting} picture.ppm`),
      ),
      files: (dice) => ({ "picture.ppm": picture(dice, width, 0.75 * width) }),
    })),
  },
  sjeng: {
    standsFor: "458.sjeng",
    description: "searches chess positions to a fixed depth",
    executable: "usr/games/sjeng",
    plans: atSizes(
      [
        [1, 3, 20],
        [2, 6, 100],
        [6, 9, 3000],
      ],
      ([positions, depth, enquiries]) => ({
        runs: [[]],
        files: (dice) => ({ stdin: chessSearches(dice, positions, depth, enquiries) }),
      }),
    ),
  },
  gnugo: {
    standsFor: "445.gobmk",
    description: "plays Go against itself",
    executable: "usr/bin/gnugo",
    plans: atSizes(
      [
        [9, 1, 0],
        [9, 2, 5],
        [19, 18, 10],
      ],
      ([side, moves, level]) => ({
        runs: [words(`--mode gtp --seed 1 --level ${level}`)],
        files: (dice) => ({ stdin: goGame(dice, side, moves) }),
      }),
    ),
  },
  mcf: {
    standsFor: "181.mcf (a stand-in)",
    description: "schedules buses by the network simplex method",
    executable: "usr/bin/dimacs-solver",
    plans: atSizes([150, 1400, 11_500], (trips) => ({
      runs: [["-long", "schedule.min"]],
      files: (dice) => ({ "schedule.min": vehicleSchedule(dice, trips) }),
    })),
  },
  lua: {
    standsFor: "130.li (a stand-in)",
    description: "interprets recursion, list processing and symbolic algebra",
    executable: "usr/bin/lua5.4",
    plans: atSizes([1, 40, 2200], (rounds) => ({
      runs: [["symbolic.lua"]],
      files: (dice) => ({
        "symbolic.lua": `local rounds, seed = ${rounds}, ${dice.between(1, 2 ** 30)}\n${script("symbolic.lua")}`,
      }),
    })),
  },
  sqlite: {
    standsFor: "255.vortex (a stand-in)",
    description: "builds, searches and edits three linked tables in memory",
    executable: "usr/bin/sqlite3",
    plans: atSizes([40, 1200, 60_000], (parts) => ({
      runs: [["-bail", ":memory:"]],
      files: (dice) => ({
        stdin: script("parts.sql")
          .replaceAll("$PARTS", String(parts))
          .replaceAll("$SEED", String(dice.between(1, 2 ** 20))),
      }),
    })),
  },
};
