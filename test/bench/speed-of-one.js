// Prints one workload's speed in one mode. It has a process to itself, so that no compiled code is left from another.
import { startProcess } from "../../dist/lab/program.js";
import { workload } from "../../dist/lab/workloads.js";
import { machine } from "../../dist/timing/machine.js";
import { Simulator } from "../../dist/timing/simulator.js";

const [name, move] = process.argv.slice(2);
const [program, hardware] = [workload(name), machine()];
// Processor time on all threads, so that what V8 compiles in the background counts too.
const before = process.cpuUsage();
const running = startProcess(program);
new Simulator(running, hardware)[move](Infinity);
const { user, system } = process.cpuUsage(before);
console.log(running.instructions / (user + system));
