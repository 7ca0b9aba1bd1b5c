import { execFileSync } from "node:child_process";
import { beforeAll, describe, expect, it } from "vitest";
import { program, workload } from "../../kernel-lib/index.js";
import { lengthOf, restOf, snapshotOf } from "../snapshots/support.js";
import { assemble, compile, EXIT, gcc, qemu, simulator, writeOut } from "./toolchain.js";

async function expectToResume(source, shares = [0, 0.31, 0.77], options = {}) {
  const length = lengthOf(source);
  for (const at of shares.map((share) => Math.floor(share * length))) {
    const { path } = await snapshotOf(source, { at, ...options });
    const rest = restOf(source, at);
    expect(qemu(path), `qemu, at ${at}`).toEqual(rest);
    expect(simulator(path), `at ${at}`).toEqual(rest);
  }
}

const fromC = (text: string, flags = ["-static"]) =>
  program(gcc("test", ["-O1", ...flags, "test.c", "-lm"], { "test.c": text }));

it.each(["lz", "raytrace"])("%s goes on under qemu, after touching its lines", (name) =>
  expectToResume(workload(name, { scale: "tiny" }), [0.5], { touch: 1e6 }),
);

it("a dynamic program loads a library, changes its rounding and jumps out of a signal's handler", () =>
  expectToResume(
    fromC(
      `#include <dlfcn.h>
       #include <fenv.h>
       #include <setjmp.h>
       #include <signal.h>
       #include <stdio.h>
       static sigjmp_buf back;
       static void count(int signal) { printf("signal %d\\n", signal); }
       static void leave(int signal) { siglongjmp(back, signal); }
       int main(void) {
         fesetround(FE_UPWARD);
         signal(SIGUSR1, count);
         signal(SIGUSR2, leave);
         for (volatile int round = 0; round < 9; round++) {
           void *library = dlopen(round % 2 ? "libanl.so.1" : "libresolv.so.2", RTLD_NOW);
           volatile double third = 1.0 / (3 + round);
           printf("%d %a\\n", library != 0, third);
           fflush(stdout);
           dlclose(library);
           raise(SIGUSR1);
           if (!sigsetjmp(back, 1)) raise(SIGUSR2);
         }
         return 3;
       }`,
      [],
    ),
  ));

it("code that a program writes for itself runs", () =>
  expectToResume(
    fromC(`#include <stdio.h>
           #include <sys/mman.h>
           int main(void) {
             unsigned *code = mmap(0, 4096, 7, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
             for (int value = 0; value < 50; value++) {
               code[0] = 0x513 | value << 20;
               code[1] = 0x8067;
               __builtin___clear_cache(code, code + 2);
               printf("%d\\n", ((int (*)(void))code)());
             }
           }`),
  ));

it("a stub finds room among the code of a program that uses every page near it", () => {
  const fill = ["lla t0, big; li t1, 0x140000; add t1, t1, t0", "1: sd t0, 0(t0); addi t0, t0, 8; bltu t0, t1, 1b"];
  const data = [".bss", "big: .zero 64", "printed: .zero 0x140000"];
  return expectToResume(program(assemble([...fill, ...writeOut("big", "printed"), EXIT, ...data])), [0]);
});

it("a store that spills into the next page leaves both as they were", () => {
  const spill = ["lla t0, edge; li t1, -1; ld t2, 0(t0); sd t1, -3(t0); sd t2, 8(t0)"];
  const data = [".data", ".balign 4096", ".zero 4088", "from: .quad 1", "edge: .quad 2, 3", "to:"];
  return expectToResume(program(assemble([...spill, ...writeOut("from", "to"), EXIT, ...data])), [0]);
});

it("a program's own m5ops do not reach qemu", () =>
  expectToResume(program(assemble(["li a0, 5", ".word 0xb400007b", ".word 0x0e00007b", "li a7, 93; ecall"])), [0]));

it("tripwires among compressed instructions stop it, wherever they fall", async () => {
  const source = workload("blocksort", { scale: "tiny" });
  for (let at = 100_003; at < 1e6; at += 99_991) {
    const { path } = await snapshotOf(source, { at, length: 1 + (at % 7000), warmUp: at % 5000 });
    expect(qemu(path), `at ${at}`).toEqual({ exitCode: 0, stdout: "", stderr: "" });
  }
});

it("binutils finds its marks, and nothing wrong", async () => {
  const { path } = await snapshotOf(workload("lz", { scale: "tiny" }), { at: 1000, length: 1000 });
  const listing = execFileSync("sh", ["-c", 'riscv64-linux-gnu-readelf -aW "$0" 2>&1', path], { encoding: "utf8" });
  expect(listing).toMatch(/EXEC[^]*phaselab_warm_up[^]*phaselab_measure[^]*phaselab_end/);
  expect(listing).not.toMatch(/warning|error|INTERP/i);
});

describe("with threads", () => {
  let path: string;
  beforeAll(() => void (path = compile("threads")));

  it.each(["pipes", "futexes"])("those that take turns at system calls go on: %s", (topic) =>
    expectToResume(program(path, { args: [topic] })),
  );
});

it.each([
  [
    "another thread",
    "pthread_t other; pthread_create(&other, 0, spin, 0); while (!done);",
    "another thread interrupts",
  ],
  ["a timer", "signal(SIGALRM, finish); ualarm(100, 0); while (!done);", "a timer's signal"],
  ["a fault", "signal(SIGSEGV, _exit); *(volatile int *)8 = 0;", "a fault leads to the program's own handler"],
])("%s between system calls is refused by name", async (_, body, message) => {
  const source = fromC(`#include <pthread.h>
    #include <signal.h>
    #include <unistd.h>
    static volatile int done;
    static void *spin(void *unused) { done = 1; return 0; }
    static void finish(int signal) { done = 1; }
    int main(void) { ${body} }`);
  await expect(snapshotOf(source, {})).rejects.toThrow(message);
});
