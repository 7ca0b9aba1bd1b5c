// Times typed parts on one program. They take turns in one process, as they do on a worker.
import { machine } from "phaselab";
import { perceptron, withOptions } from "phaselab/parts";
import { inMemory } from "../../dist/base/spool.js";
import { missCountTask } from "../../dist/experiments/tasks/miss-count.js";
import { recordingTask } from "../../dist/experiments/tasks/whole-run.js";
import { startProcess, withProcess } from "../../dist/programs/start.js";
import { COPIES } from "../support/typed-copies.js";
import { takeTurns } from "./take-turns.js";

const [program, rounds, length] = process.argv.slice(2).map((text) => JSON.parse(text));

/** Millions of instructions a second, of one execution that feeds all the designs. */
function speedOf(task, designs) {
  const start = process.cpuUsage();
  const inputs = designs.map((changes) => ({
    instructions: length,
    machine: machine("ar-1", changes),
    subject: "branches",
  }));
  const observers = inputs.map((input) => task.observer(input, inMemory));
  const instructions = withProcess(startProcess(program), (running) => {
    for (let batch; running.instructions < length && (batch = running.read(length - running.instructions));)
      for (const observer of observers) observer.consume(batch);
    return running.instructions;
  });
  const { user, system } = process.cpuUsage(start);
  return instructions / (user + system);
}

/** At the L1D a part is called most often. */
const PLACES = {
  gshare: (kind) => ({ predictor: { kind } }),
  lru: (replacement) => ({ l1d: { replacement } }),
  stride: (prefetcher) => ({ l1d: { prefetcher } }),
};
const gshares = [9, 10, 11, 12, 13, 14].map((bits) =>
  withOptions(COPIES.gshare, { entries: 2 ** bits, historyBits: bits }),
);
const COUNTED = {
  "built-in gshare": ["gshare"],
  "typed gshare": [COPIES.gshare],
  "six typed gshares at once": gshares,
  "the perceptron": [perceptron],
};

const detail = Object.fromEntries(Object.keys(PLACES).map((name) => [name, { typed: [], builtIn: [] }]));
const counting = Object.fromEntries(Object.keys(COUNTED).map((name) => [name, []]));
// From its third run on, a program's translation is kept.
for (let times = 0; times < 3; times++) speedOf(missCountTask, [{}]);
for (let round = 0; round < rounds; round++) {
  for (const [name, place] of Object.entries(PLACES)) {
    const timed = (part) => () => speedOf(recordingTask, [place(part)]);
    const [typed, builtIn] = takeTurns(round, timed(COPIES[name]), timed(name));
    detail[name].typed.push(typed);
    detail[name].builtIn.push(builtIn);
  }
  for (const [name, kinds] of Object.entries(COUNTED))
    counting[name].push(speedOf(missCountTask, kinds.map(PLACES.gshare)));
}
console.log(JSON.stringify({ detail, counting }));
