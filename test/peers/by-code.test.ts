import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { sum } from "simple-statistics";
import { expect, it, vi } from "vitest";
import { type CodeRow, cyclesByCode, machine, program, record } from "../../kernel-lib/index.js";
import { sectionsOf } from "../../kernel-lib/riscv/elf-sections.js";
import { startPhaselab } from "../support/child-process.js";
import { compile, gcc, sourceOf } from "./toolchain.js";

const ROUNDS = 50_000;
const hardware = machine("ar-1");

const binutil = (name: string, args: string[]) =>
  execFileSync(`riscv64-linux-gnu-${name}`, args, { encoding: "utf8" }).trim().split("\n");
const rowsOf = (path: string, by = "function", options = {}) =>
  cyclesByCode(program(path, options), hardware, { by } as never);
const named = (rows: CodeRow[], wanted: string) => rows.find(({ name }) => name === wanted)!;

const lines = readFileSync(sourceOf("planted.c"), "utf8").split("\n");
const sourceWith = (text: string) => `${sourceOf("planted.c")}:${1 + lines.findIndex((line) => line.includes(text))}`;

it.each([
  ["static, with 64-bit DWARF", ["-static", "-g", "-gdwarf64"]],
  ["dynamic, at fixed addresses, with DWARF 4 compressed", ["-no-pie", "-gdwarf-4", "-gz"]],
])("finds the planted load and branch in a program that is %s", async (_, flags) => {
  const path = compile("planted", flags);
  const functions = await rowsOf(path);
  const { truth } = await record(program(path), hardware);
  expect(sum(functions.map(({ cycles }) => cycles))).toBe(truth.cycles);
  expect(named(functions, "calloc").file).toBe(flags.includes("-static") ? "planted" : "libc.so.6");
  // Two instructions load the count, and one returns.
  const idle = named(functions, "idle");
  expect(idle).toMatchObject({ instructions: 2 * ROUNDS + 3, branches: ROUNDS + 1, source: sourceWith("void idle") });
  expect(idle.cycles / ROUNDS).toBeCloseTo(1, 1);
  expect(idle.cycleStack.branches).toBeLessThan(100);

  const [load] = await rowsOf(path, "load");
  const misses = { instructions: ROUNDS, loads: ROUNDS, l1dMisses: ROUNDS, l2Misses: ROUNDS, mispredictions: 0 };
  expect(load).toMatchObject({ ...misses, symbol: "chase", source: sourceWith("// the load") });
  const { firstLatency, nextLatency, busBytes } = hardware.memory;
  const lineLatency = firstLatency + nextLatency * (hardware.l2.lineBytes / busBytes - 1);
  expect(load.cycleStack.memory / ROUNDS).toBeCloseTo(lineLatency, 0);

  const [branch] = await rowsOf(path, "branch");
  expect(branch).toMatchObject({ instructions: ROUNDS, symbol: "toss", source: sourceWith("// the branch") });
  expect(branch.mispredictions / ROUNDS).toBeCloseTo(0.5, 1);
  expect(branch.cycleStack.branches / branch.mispredictions).toBeGreaterThan(hardware.core.mispredictPenalty);
});

it("finds the same functions in a stripped program, by their addresses", async () => {
  const path = compile("planted", ["-g"]);
  const ownOf = async () => (await rowsOf(path)).filter(({ file }) => file === "planted").slice(0, 3);
  const before = await ownOf();
  binutil("strip", [path]);
  expect(before.map(({ name }) => name)).toEqual(["chase", "toss", "idle"]);
  expect(await ownOf()).toMatchObject(
    before.map(({ address, instructions }) => ({ name: `planted+${address}`, instructions, source: null })),
  );
});

it("names C++ as c++filt does, and gives addr2line's lines", async () => {
  const source = `#include <map>
    namespace shop { struct Till { std::map<int, long> sums; [[gnu::noipa]] long add(int key, const long &price); }; }
    long shop::Till::add(int key, const long &price) { return sums[key] += price; }
    int main() { shop::Till till; for (int key = 0; key < 300; key++) till.add(key * 37 % 101, key); }`;
  const path = gcc("till", ["-O2", "-g", "till.cc"], { "till.cc": source }, "g++");
  const functions = await rowsOf(path);
  const mangled = functions.filter(({ symbol }) => /^_Z(N4shop|St\d+_Rb_tree_)\w+$/.test(symbol ?? ""));
  expect(new Set(mangled.map(({ file }) => file!.split(".")[0]))).toEqual(new Set(["till", "libstdc++"]));
  const symbols = mangled.map(({ symbol }) => symbol!);
  expect(mangled.map(({ name }) => name)).toEqual(binutil("c++filt", symbols));
  expect(named(functions, "operator new(unsigned long)@plt")).toMatchObject({ branches: 101, file: "till" });

  const sites = [...(await rowsOf(path, "load")), ...(await rowsOf(path, "branch"))];
  const own = sites.filter(({ file }) => file === "till");
  const theirs = binutil("addr2line", ["-e", path, ...own.map(({ address }) => address!)]);
  expect(own.filter(({ source }) => source).length).toBeGreaterThan(50);
  const expected = theirs.map((line) => {
    // For a header's rows that name no file, addr2line 2.40 gives the main file, and so lines far past its end.
    const pastEnd = /till\.cc(:\d{3,})/.exec(line)?.[1];
    return pastEnd ? expect.stringContaining(`.h${pastEnd}`) : (/^\/.*:\d+/.exec(line)?.[0] ?? null);
  });
  expect(own.map(({ source }) => source)).toEqual(expected);
});

it("keeps apart two libraries that were at one address in turn", async () => {
  const libraryOf = (name: string, rounds: number) => {
    const source = `void ${name}(void) { for (volatile int round = 0; round < ${rounds}; round++); }`;
    return gcc(`lib${name}.so`, ["-O2", "-shared", "-fPIC", "it.c"], { "it.c": source });
  };
  const [one, two] = [libraryOf("one", 1000), libraryOf("two", 2000)];
  const source = `#include <dlfcn.h>
    int main(int count, char **words) {
      for (int at = 1; at < count; at += 2) {
        void *library = dlopen(words[at], RTLD_NOW);
        ((void (*)(void)) dlsym(library, words[at + 1]))();
        dlclose(library);
      }
    }`;
  const options = { args: [one, "one", two, "two"], read: [dirname(one), dirname(two)] };
  const functions = await rowsOf(gcc("main", ["main.c"], { "main.c": source }), "function", options);
  expect([named(functions, "one"), named(functions, "two")]).toMatchObject([
    { file: "libone.so", stores: 1001 },
    { file: "libtwo.so", stores: 2001 },
  ]);
});

it("warns of a damaged line table, and prints no control character of a name", async () => {
  const path = compile("planted", ["-static", "-g"]);
  binutil("objcopy", ["--redefine-sym", "chase=ch\x1b[2Jase", path]);
  const file = readFileSync(path);
  sectionsOf(file).find(({ name }) => name === ".debug_line")!.contents[4] = 9;
  writeFileSync(path, file);
  const warn = vi.spyOn(console, "warn").mockReturnValue();
  expect((await rowsOf(path))[0]).toMatchObject({ name: "ch\x1b[2Jase", source: null });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/no source lines are given for planted.*DWARF 9$/)]]);
  const { stdout } = await startPhaselab(["simulate", path, "--machine", "ar-1", "--by", "function"]).finished;
  expect(stdout).toMatch(/^ch \[2Jase /m);
});
