import { expect, it } from "vitest";
import { bytesFrom, sha256 } from "../../kernel-lib/base/hash.js";
import { workloadNames } from "../../kernel-lib/index.js";
import { LONG_NAMES } from "../../kernel-lib/programs/debian/long-names.js";
import { pinnedPackages } from "../../kernel-lib/programs/debian/pins.js";
import { recipeOf } from "../../kernel-lib/programs/debian/recipes.js";
import { inputsOf } from "../../kernel-lib/programs/debian/workload.js";

const names = workloadNames("debian");
const hashOf = (name: string, scale: "tiny" | "small", seed: number) =>
  sha256(
    Object.entries(inputsOf(name, scale, seed, bytesFrom("code", 9999)))
      .map(([file, contents]) => file + sha256(contents))
      .join(),
  );

it("the Debian suite is apart from the bundled one, and a third of it is floating point", () => {
  expect(names).toEqual(workloadNames("debian-integer", "debian-floating-point"));
  expect(3 * workloadNames("debian-floating-point").length).toBeGreaterThanOrEqual(names.length);
  expect(workloadNames().filter((name) => names.includes(name))).toEqual([]);
  for (const name of names) for (const pin of pinnedPackages(name)) expect(pin.sha256).toMatch(/^[0-9a-f]{64}$/);
});

// The suite is a test set, so it does not change. If it must, raise INPUTS_REVISION too.
it("its inputs and arguments are as they were fixed", () => {
  const fixed = names.map((name) => {
    const { tiny, small, ref } = recipeOf(name).plans;
    const runs = [tiny, small, ref].map((plan) => plan.runs);
    return `${name} ${sha256(JSON.stringify([runs, hashOf(name, "small", 1)])).slice(0, 12)}`;
  });
  expect(fixed).toMatchInlineSnapshot(`
    [
      "debian/gzip c68cc874d857",
      "debian/bzip2 37cf78e466e6",
      "debian/compress 2369686f0e5e",
      "debian/xz 4166692aea72",
      "debian/perl 33e9c4f178db",
      "debian/gcc 370a7740dabc",
      "debian/ijpeg 4d5f316b48d6",
      "debian/sjeng 042c79115152",
      "debian/gnugo 08375f054db9",
      "debian/mcf 3fd3cb58c1be",
      "debian/lua 91dad85681a9",
      "debian/sqlite 85e91ab12270",
      "debian/soplex 1d9ad9814585",
      "debian/glpk b4b12d4538bb",
      "debian/tachyon 42b289848d1f",
      "debian/ngspice 89a86e7639bf",
      "debian/lame d07aabd9c9b3",
      "debian/fasttree 3492eb523238",
    ]
  `);
});

it.each(names)("%s has another input for another seed", (name) => {
  expect(hashOf(name, "tiny", 2)).not.toBe(hashOf(name, "tiny", 1));
});

it("the long inputs are fixed too, and are no part of the suite", () => {
  expect(LONG_NAMES).toEqual(["debian/gzip-long", "debian/perl-long"]);
  expect(names.filter((name) => LONG_NAMES.includes(name))).toEqual([]);
  const { long, ref } = recipeOf("debian/gzip").plans;
  expect(long!.runs).toEqual(ref.runs);
  expect(recipeOf("debian/perl").plans.long!.runs.at(-1)).toEqual(["perfect.pl", "680"]);
});
