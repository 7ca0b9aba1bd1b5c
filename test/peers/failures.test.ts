// What a user of the built command sees when a real program goes wrong.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { MAIN, phaselabSync as phaselab } from "../support/child-process.js";
import { filesIn, temporaryFolder } from "../support/temporary-folder.js";
import { compile } from "./toolchain.js";

let program: string;
beforeAll(() => void (program = compile("misbehave")));

/** The function or label that an address is in, and the instruction there, as binutils sees them. */
function disassemble(pc: number): string {
  const range = [`--start-address=${pc}`, `--stop-address=${pc + 4}`];
  return execFileSync("riscv64-linux-gnu-objdump", ["-d", ...range, program], { encoding: "utf8" });
}

describe("a file that cannot run", () => {
  const truncated = () => join(temporaryFolder({ cut: readFileSync(program).subarray(0, 100_000) }), "cut");

  it.each([
    ["the host's own executable", () => process.execPath, /wrong architecture: built for/],
    ["a 32-bit one", () => compile("empty", ["-static", "-nostdlib", "-march=rv32gc", "-mabi=ilp32"]), /32-bit/],
    ["a library", () => compile("misbehave", ["-shared", "-fPIC"]), /a shared library, not a program/],
    ["an object file", () => compile("misbehave", ["-c"]), /not been linked/],
    ["a truncated one", truncated, /truncated executable: .* the file has 100000/],
  ])("%s gets one line with its name and the cause", (_, make, cause) => {
    const path = make();
    const { status, stderr } = phaselab("exec", path);
    expect(status).toBe(1);
    expect(stderr.split("\n")).toEqual([expect.stringContaining(`phaselab: ${path}: `), ""]);
    expect(stderr).toMatch(cause);
  });
});

describe("a program that goes wrong", () => {
  it.each([
    ["fork", 159, /tried to start a process/, /fork.*ecall/is],
    ["abort", 134, /aborted/, /kill.*ecall/s],
    ["recurse", 139, /stack overflow/, /<recurse/],
    ["illegal", 132, /illegal instruction 0x2000057/, /<at_illegal>:/],
    ["load", 139, /load from the wild address 0x123456789a/, /<at_load>:/],
    ["store", 139, /store to the wild address 0x10,/, /<at_store>:/],
    ["jump", 139, /jump to the wild address 0x40000000/, /<at_jump>:/],
    ["spin", 152, /limit of 5000000 instructions/, /<at_spin>:/],
  ])("by %s gets one line with the cause and the pc", (how, exitCode, cause, place) => {
    const { status, stdout, stderr } = phaselab("exec", program, "--max-instructions", "5e6", "--", how);
    expect({ status, stdout }).toEqual({ status: exitCode, stdout: "started\n" });
    expect(stderr).toMatch(/^phaselab: misbehave: at pc 0x\w+: .*\n$/);
    expect(stderr).toMatch(cause);
    expect(disassemble(Number(/0x\w+/.exec(stderr)![0]))).toMatch(place);
  });

  it.each(["exec", "simulate", "simulate"])("by an unknown call goes on under %s, with one warning", (command) => {
    const { status, stderr } = phaselab(command, program, "--", "call");
    expect(status).toBe(0);
    expect(stderr.match(/^phaselab.*/gm)).toEqual([
      "phaselab: misbehave: system call 2000 is not supported, and fails with ENOSYS",
    ]);
  });

  it("in a position-independent executable is told a place that addr2line knows", () => {
    const path = compile("misbehave", ["-g"]);
    const [, place] = /\(misbehave\+(0x\w+)\): segmentation/.exec(phaselab("exec", path, "--", "store").stderr)!;
    const line = execFileSync("riscv64-linux-gnu-addr2line", ["-e", path, place], { encoding: "utf8" });
    const [, source, number] = /(.*):(\d+)/.exec(line)!;
    expect(readFileSync(source, "utf8").split("\n")[Number(number) - 1]).toContain("at_store");
  });

  it("gets the same line from simulate", () => {
    const [executed, simulated] = ["exec", "simulate"].map((command) => phaselab(command, program, "--", "load"));
    expect(simulated).toMatchObject({ status: executed.status, stdout: "", stderr: executed.stderr });
  });
});

describe("Ctrl-C", () => {
  function startRunaway(args: string[], env = process.env) {
    const child = spawn(process.execPath, [MAIN, ...args, "--", "spin"], { env, stdio: ["ignore", "pipe", "ignore"] });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }

  it("stops exec", async () => {
    const child = startRunaway(["exec", program]);
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  });

  it("stops simulate, which removes its copy of the writable folder", async () => {
    const scratch = temporaryFolder();
    const child = startRunaway(["simulate", program, "--write", temporaryFolder()], {
      ...process.env,
      TMPDIR: scratch,
    });
    await vi.waitUntil(() => readdirSync(scratch).length > 0, 60_000);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
    expect(readdirSync(scratch)).toEqual([]);
  });
});

describe("a program that appends to a file", () => {
  it.each([
    ["exec", "old more"],
    ["simulate", "old "],
  ])("under %s --write leaves it holding '%s'", (command, contents) => {
    const folder = temporaryFolder({ log: "old " });
    // A pipe cannot be copied, and must not stop the rest from being.
    execFileSync("mkfifo", [join(folder, "pipe")]);
    const result = phaselab(command, program, "--write", folder, "--", "append", join(folder, "log"));
    expect(result.status).toBe(0);
    expect(result.stderr).not.toMatch(/exited|refused/);
    expect(filesIn(folder)).toEqual({ log: contents });
  });

  it("in its private /tmp leaves nothing there, and the user is told", () => {
    const path = `/tmp/${basename(temporaryFolder())}.log`;
    const { status, stderr } = phaselab("exec", program, "--", "append", path);
    expect([status, existsSync(path)]).toEqual([0, false]);
    expect(stderr).toContain(`${path} is in the program's private /tmp, and is not kept`);
  });

  it("is refused with --read alone, and the user is told why", () => {
    const folder = temporaryFolder({ log: "old " });
    const log = join(folder, "log");
    expect(phaselab("exec", program, "--read", folder, "--", "append", log)).toMatchObject({
      status: 3,
      stderr: expect.stringContaining(`was refused access to ${log}`),
    });
    expect(filesIn(folder)).toEqual({ log: "old " });
  });
});
