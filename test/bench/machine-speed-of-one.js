// Records the start of one program on one machine, or on "none" only traces it.
import { nowhere } from "../../dist/base/spool.js";
import { startProcess } from "../../dist/programs/start.js";
import { machine } from "../../dist/timing/machine.js";
import { TimingModel } from "../../dist/timing/model.js";
import { Recorder } from "../../dist/timing/recorder.js";

const [program, length, name, noMemo] = process.argv.slice(2);
const running = startProcess(JSON.parse(program));

function readAll(take) {
  for (let batch; running.instructions < length && (batch = running.read(length - running.instructions));) take(batch);
}

if (name === "none") readAll(() => undefined);
else {
  const model = new TimingModel(machine(name));
  const recorder = new Recorder(machine(name), nowhere, model);
  const record = () => readAll((batch) => recorder.consume(batch));
  if (noMemo) model.withoutMemo(record);
  else record();
}
running.close();
console.log(JSON.stringify({ instructions: running.instructions }));
