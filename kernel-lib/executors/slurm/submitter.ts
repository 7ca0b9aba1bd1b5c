import type { ExecutorOptions } from "../executor-options.js";
import { arrayLimit, QueueFull, type QueueRow, submitArray, Unreachable } from "./cluster.js";
import type { JobFolder } from "./job-folder.js";
import type { Task } from "./task.js";

interface SentArray {
  array: number;
  tasks: readonly Task[];
}

/** Puts tasks in the queue, in arrays as large as the cluster takes. */
export class Submitter {
  readonly #arrayIds: Set<string> = new Set();
  #arraysSent: number = 0;
  #arrayLimit?: number;
  /** Limits on the number of jobs depend on everyone's jobs and on the accounts, so they are found by trying. */
  #sizeThatFits: number = Infinity;
  #unanswered?: SentArray;

  constructor(
    private readonly folder: JobFolder,
    private readonly script: URL,
    private readonly options: ExecutorOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether Slurm may have anything of ours. */
  get hasSent(): boolean {
    return this.#arraysSent > 0;
  }

  /** Throws QueueFull or Unreachable if some are left for later. */
  async submit(tasks: readonly Task[]): Promise<void> {
    this.#arrayLimit ??= await arrayLimit(this.signal);
    this.#sizeThatFits = Math.min(2 * this.#sizeThatFits, this.#arrayLimit);
    for (let start = 0; start < tasks.length;) {
      const some = tasks.slice(start, start + this.#sizeThatFits);
      try {
        await this.#send({ array: this.#arraysSent++, tasks: some });
        start += some.length;
      } catch (error) {
        if (!(error instanceof QueueFull) || some.length === 1) throw error;
        this.#sizeThatFits = Math.floor(some.length / 2);
      }
    }
  }

  /** A busy controller can take an array and be too late to say so. */
  adoptUnanswered(rows: readonly QueueRow[]): void {
    const unknown = rows.find(({ arrayId }) => !this.#arrayIds.has(arrayId));
    if (!unknown) return;
    this.#arrayIds.add(unknown.arrayId);
    if (this.#unanswered) this.#place(this.#unanswered, unknown.arrayId);
  }

  async #send(sent: SentArray): Promise<void> {
    const { folder } = this;
    const request = {
      name: folder.name,
      size: sent.tasks.length,
      folder: folder.path,
      logPattern: folder.logPattern(sent.array),
      command: folder.command(
        this.script,
        sent.tasks.map(({ number }) => number),
      ),
    };
    try {
      this.#place(sent, await submitArray(request, this.options, this.signal));
    } catch (error) {
      if (error instanceof Unreachable) this.#unanswered = sent;
      throw error;
    }
  }

  #place({ array, tasks }: SentArray, arrayId: string): void {
    this.#arrayIds.add(arrayId);
    this.#unanswered = undefined;
    tasks.forEach((task, index) => (task.placement = { arrayId, array, index }));
  }
}
