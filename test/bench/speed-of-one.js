// Runs one program in one mode. It has a process to itself, so that no compiled code is left from another.
import { startProcess } from "../../dist/programs/start.js";

const [move, program] = [process.argv[2], JSON.parse(process.argv[3])];

async function loadSimulator() {
  const { machine } = await import("../../dist/timing/machine.js");
  const { Simulator } = await import("../../dist/timing/simulator.js");
  const hardware = machine("simplescalar");
  return (running) => new Simulator(running, hardware);
}

const simulate = move === "skip" ? (running) => running : await loadSimulator();
const { user, system } = process.cpuUsage();
const copyTo = (stream) => (bytes) => stream.write(Buffer.from(bytes));
const running = startProcess(program, { stdout: copyTo(process.stdout), stderr: copyTo(process.stderr) });
simulate(running)[move](Infinity);
console.error(JSON.stringify({ instructions: running.instructions, loadingSeconds: (user + system) / 1e6 }));
process.exitCode = running.exitCode ?? 1;
