// What compilers build by default.
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { execute, program, programNamed, record } from "../../kernel-lib/index.js";
import { loopTree, profileAll } from "../../kernel-lib/entry-points/samplers.js";
import { phaselabSync as phaselab } from "../support/child-process.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { compile, CROSS_SYSROOT, expectSameAsQemu, gcc } from "./toolchain.js";

const asUnderQemu = (path: string, ...args: string[]) =>
  expectSameAsQemu(path, { args, sysroot: CROSS_SYSROOT, mode: "read" });

describe("equals qemu:", () => {
  it.each([[["-pie"]], [["-no-pie"]], [["-march=rv64gc_zba_zbb_zbs"]]])("C, built with %s", (flags) => {
    const path = compile("libc", flags);
    for (const topic of ["streams", "sorting", "maths"]) expect(asUnderQemu(path, topic).exitCode).toBe(0);
  });

  it("C++, with streams and an exception that crosses a library and a signal's frame", () => {
    const source = `
      #include <csignal>
      #include <iostream>
      #include <vector>
      struct Noisy { ~Noisy() { std::cout << "unwound " << 1.5 << std::endl; } };
      int main() {
        try { Noisy noisy; std::vector<int>(1).at(7); } catch (const std::out_of_range &) { std::cout << "caught\\n"; }
        std::signal(SIGSEGV, [](int signal) { throw signal; });
        try { Noisy noisy; return *(volatile int *) 8; } catch (int signal) { return signal; }
      }`;
    const path = gcc("main", ["-O1", "-fnon-call-exceptions", "main.cc"], { "main.cc": source }, "g++");
    expect(asUnderQemu(path)).toMatchObject({ exitCode: 11, stdout: "unwound 1.5\ncaught\nunwound 1.5\n" });
  });

  it("Fortran, with a scratch file", () => {
    const source = `
      real(8) :: a(2, 2) = reshape([1, 2, 3, 4], [2, 2]), b(2, 2)
      open (10, status='scratch'); write (10, *) matmul(a, a); rewind (10); read (10, *) b
      print '(4f6.1)', b
      end`;
    const path = gcc("main", ["main.f90"], { "main.f90": source }, "gfortran");
    expect(asUnderQemu(path).stdout).toBe("   7.0  10.0  15.0  22.0\n");
  });
});

describe("a library of the user's", () => {
  const library = (rounds: number) =>
    gcc("libspin.so", ["-O1", "-shared", "-fPIC", "-s", "spin.c"], {
      "spin.c": `int spin(void) { for (volatile int i = 0; i < ${rounds}; i++); return ${rounds} / 100000; }`,
    });
  const linked = (...flags: string[]) =>
    gcc("main", ["main.c", `-L${dirname(library(1))}`, "-lspin", ...flags], {
      "main.c": "int spin(); int main() { return spin(); }",
    });
  function newSysroot() {
    const root = temporaryFolder();
    mkdirSync(join(root, "lib"));
    for (const file of ["ld-linux-riscv64-lp64d.so.1", "libc.so.6"])
      copyFileSync(join(CROSS_SYSROOT, "lib", file), join(root, "lib", file));
    return root;
  }

  it.each(["exec", "simulate"])("is named by %s when it is missing, with the flag", (command) => {
    const { status, stdout, stderr } = phaselab(command, linked());
    expect([status, stdout]).toEqual([127, ""]);
    expect(stderr).toMatch(/^phaselab: main: needs the library libspin\.so, .* --sysroot.*\n$/);
  });

  it("is found beside the executable, if that folder is named", async () => {
    const path = linked("-Wl,-rpath,$ORIGIN");
    copyFileSync(library(300_000), join(dirname(path), "libspin.so"));
    expect((await execute(program(path, { read: [dirname(path)] }))).exitCode).toBe(3);
  });

  it("has its loops found and named", async () => {
    const sysroot = newSysroot();
    copyFileSync(library(300_000), join(sysroot, "lib/libspin.so"));
    const run = await record(program(linked(), { sysroot }));
    await profileAll([run], ["loops"]);
    expect(loopTree(run, { minCoverage: 0.5 })).toMatchObject([
      { name: expect.stringMatching(/^spin\+0x\w+ \(libspin\.so\)$/), iterations: 300_000 },
    ]);
  });

  it("that dlopen finds counts in the key, and one that nothing loads does not", async () => {
    const source = `#include <dlfcn.h>
      int main() { void *it = dlopen("libspin.so", RTLD_LAZY); return it ? ((int (*)(void)) dlsym(it, "spin"))() : 99; }`;
    const [executable, sysroot] = [gcc("main", ["main.c"], { "main.c": source }), newSysroot()];
    const description = join(
      temporaryFolder({ "it.json": JSON.stringify({ version: 1, executable, sysroot }) }),
      "it.json",
    );
    const recorded = async (rounds?: number) => {
      if (rounds) copyFileSync(library(rounds), join(sysroot, "lib/libspin.so"));
      const { exitCode, fingerprint } = await record(programNamed(description));
      return { exitCode, fingerprint };
    };
    const runs = [await recorded(), await recorded(100_000), await recorded(200_000)];
    expect(runs.map(({ exitCode }) => exitCode)).toEqual([99, 1, 2]);
    writeFileSync(join(sysroot, "lib/libother.so"), "");
    expect(await recorded(100_000)).toEqual(runs[1]);
    const copy = newSysroot();
    copyFileSync(library(100_000), join(copy, "lib/libspin.so"));
    expect((await record(program(executable, { sysroot: copy }))).fingerprint).toBe(runs[1].fingerprint);
  });
});
