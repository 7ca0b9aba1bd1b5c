import { describe, expect, test } from "vitest";
import { execute, program } from "../../kernel-lib/index.js";
import { phaselab, temporaryFolders } from "../notebook/support.js";
import { gcc, sourceOf } from "./toolchain.js";

const folderWith = temporaryFolders();
const CALLS = 5;
/** Around each call: the program's reading of the counter, and after a throw its catching. */
const OUTSIDE = { throws: 400, other: 25 };

describe.each([["-static"], ["-pie"]])("built with %s", (linking) => {
  const executable = gcc("regions", [linking, "-O2", sourceOf("regions.cc")], {}, "g++");

  test.each(["recursive", "tail", "throws", "jumps", "sorts", "markers", "generic"])(
    "%s is as long as the program itself counts",
    async (region) => {
      const environment = { LD_BIND_NOW: "1" };
      const { stdout, instructions } = await execute(program(executable, { args: [region], environment, region }));
      const outside = (Number(stdout) - instructions) / CALLS;
      expect(outside).toBeGreaterThanOrEqual(0);
      expect(outside).toBeLessThan(OUTSIDE[region] ?? OUTSIDE.other);
    },
  );

  test("a library's function is a region too, on the command line and in a description", async () => {
    const description = { version: 1, executable, args: ["sorts"], region: "qsort" };
    const folder = folderWith({ "sorts.json": JSON.stringify(description) });
    const byFlag = await phaselab(
      folder,
      "simulate",
      executable,
      "--json",
      "--stdin=/dev/null",
      "--region=qsort",
      "--",
      "sorts",
    );
    const described = await phaselab(folder, "exec", "sorts.json", "--count");
    const { instructions, region } = JSON.parse(byFlag.stdout);
    expect([region, instructions > 500 && instructions < 20_000]).toEqual(["qsort", true]);
    expect(described.stderr).toBe(
      `phaselab: sorts: gem5's m5_checkpoint does nothing here\n${instructions} instructions\n`,
    );
  });
});
