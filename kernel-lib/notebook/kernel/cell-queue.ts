import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Session } from "../dataflow/session.js";
import type { ErrorOutput } from "../format/notebook.js";
import type { Request } from "../tslab/server.js";

/** No hand moves to another cell and runs it in this many milliseconds, so such requests are of one command. */
const ONE_COMMAND = 250;
/** Long enough for the requests that a client has already sent to arrive. */
const MILLISECONDS_TO_ARRIVE = 20;

interface Waiting extends Request {
  reply(content: object): void;
}

/** Answers requests to run cells, one at a time. */
export class CellQueue {
  private waiting: Waiting[] = [];
  private isBusy: boolean = false;
  private count: number = 0;
  private latest: Request | undefined;
  private strayError: ErrorOutput | undefined;

  constructor(private readonly session: Session) {}

  add(request: Request): Promise<object> {
    const replied = new Promise<object>((reply) => this.waiting.push({ ...request, reply }));
    if (!this.isBusy) void this.work();
    return replied;
  }

  /** An error that nothing awaited would end a script. Here it fails the cell that is running, if one is. */
  report(thrown: unknown): void {
    const error = this.session.describe(thrown);
    // Work that an interrupt stopped may have outlived the cell that has already said so.
    if (error.ename === "Interrupted") return;
    this.strayError ??= error;
    this.latest?.publish("error", contentOf(error));
  }

  private async work(): Promise<void> {
    this.isBusy = true;
    let previous: Request | undefined;
    for (let request = this.waiting.shift(); request; request = this.waiting.shift()) {
      const error = await this.execute(request, previous);
      const stopsTheRest = error !== undefined && request.content.stop_on_error !== false;
      if (stopsTheRest) await sleep(MILLISECONDS_TO_ARRIVE);
      const outcome = error ? { status: "error", ...contentOf(error) } : { status: "ok", user_expressions: {} };
      request.reply({ ...outcome, execution_count: this.count });
      if (stopsTheRest) for (const other of this.waiting.splice(0)) other.reply({ status: "aborted" });
      previous = request;
    }
    this.isBusy = false;
  }

  private async execute(request: Request, previous: Request | undefined): Promise<ErrorOutput | undefined> {
    const { content, metadata, publish } = request;
    const code = String(content.code);
    // Front ends send nothing, silently, to learn the count.
    if (content.silent && code === "") return undefined;
    if (!content.silent) publish("execute_input", { code, execution_count: ++this.count });
    this.latest = request;
    this.strayError = undefined;
    const running = this.session.execute({
      code,
      count: this.count,
      id: idOf(request),
      neighbours: sentTogether(previous, request, this.waiting).flatMap((one) => idOf(one) ?? []),
      deleted: Array.isArray(metadata.deletedCells) ? metadata.deletedCells : [],
      hasSuccessor: () => this.waiting.length > 0,
      publish,
    });
    const error = await running.catch((thrown) => this.session.describe(thrown));
    if (error) publish("error", contentOf(error));
    // Node reports a rejection that nothing handles only once it is idle.
    await setImmediate();
    return error ?? this.strayError;
  }
}

function idOf({ metadata }: Request): string | undefined {
  return typeof metadata.cellId === "string" ? metadata.cellId : undefined;
}

function contentOf({ ename, evalue, traceback }: ErrorOutput): object {
  return { ename, evalue, traceback };
}

function sentTogether(previous: Request | undefined, request: Request, waiting: readonly Request[]): Request[] {
  const follows = (one: Request, other: Request): boolean => one.sentAt - other.sentAt < ONE_COMMAND;
  const together = previous && follows(request, previous) ? [previous, request] : [request];
  for (const next of waiting) {
    if (!follows(next, together[together.length - 1])) break;
    together.push(next);
  }
  return together;
}
