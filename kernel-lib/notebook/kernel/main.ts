// Starts the kernel: node main.js CONNECTION_FILE [--unattended]
import { Session } from "../dataflow/session.js";
import { completeAt } from "../help/complete.js";
import { toCharacters, toOffset } from "../help/cursor.js";
import { describeAt } from "../help/inspect.js";
import { CellRunner } from "../tslab/cell-runner.js";
import { claimCells, enhanceKernel } from "../tslab/enhance.js";
import { providePackages } from "../tslab/provide-packages.js";
import { redirectDisplays, type Request, serve } from "../tslab/server.js";
import { skipDocumentation } from "../tslab/skip-documentation.js";
import { surviveFileChanges } from "../tslab/survive-file-changes.js";
import { CellQueue } from "./cell-queue.js";
import { exitWithParent } from "./exit-with-parent.js";
import { noteFilesIfAsked } from "./note-files.js";

exitWithParent();
noteFilesIfAsked();
providePackages();
surviveFileChanges();
if (process.argv[3] === "--unattended") skipDocumentation();
// The cell's own line lies beneath the library's frames.
Error.stackTraceLimit = 100;

const runner = new CellRunner();
const session = new Session(runner);
const queue = new CellQueue(session);
claimCells();
enhanceKernel();

function complete({ content }: Request): object {
  const code = String(content.code);
  const offset = toOffset(code, Number(content.cursor_pos));
  const { start, end, matches } = completeAt(runner, session.declarations(), code, offset);
  const span = { cursor_start: toCharacters(code, start), cursor_end: toCharacters(code, end) };
  return { status: "ok", matches, ...span, metadata: {} };
}

function inspect({ content }: Request): object {
  const code = String(content.code);
  const text = describeAt(runner, session.declarations(), code, toOffset(code, Number(content.cursor_pos)));
  return { status: "ok", found: text !== "", data: text === "" ? {} : { "text/plain": text }, metadata: {} };
}

redirectDisplays((content, isUpdate) => session.output(isUpdate ? "update_display_data" : "display_data", content));
for (const name of ["stdout", "stderr"] as const) {
  process[name].write = (text) => {
    session.output("stream", { name, text: typeof text === "string" ? text : Buffer.from(text).toString() });
    return true;
  };
}
process.on("SIGINT", () => session.interrupt());

await serve(process.argv[2], {
  answers: { execute: (request) => queue.add(request), complete, inspect },
  close: () => runner.close(),
});
// Only now, so that a kernel which can't start ends with the reason.
process.on("uncaughtException", (thrown) => queue.report(thrown));
process.on("unhandledRejection", (thrown) => queue.report(thrown));
