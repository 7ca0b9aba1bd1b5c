import { mime } from "../display/output.js";
import type { ProgressUpdate } from "../display/progress.js";
import type { Cell, CellOutput, ErrorOutput, Metadata } from "./format/notebook.js";
import type { Stamp } from "./format/stamp.js";
import type { Message } from "./kernel/message.js";

type Display = Extract<CellOutput, { output_type: "display_data" }>;

/** Turns what the kernel publishes into the cells' outputs. Progress goes to a listener and leaves no output. */
export class OutputCollector {
  /** The first of each cell. */
  readonly errors: Map<Cell, ErrorOutput> = new Map();
  readonly stamps: Map<Cell, Stamp> = new Map();
  /** A display can be updated from a later cell. */
  private readonly displays: Map<string, Display> = new Map();

  constructor(private readonly onProgress: (progress: ProgressUpdate) => void) {}

  add(cell: Cell, { type, content }: Message): void {
    if (type === "stream") {
      cell.outputs.push({ output_type: "stream", name: String(content.name), text: String(content.text) });
    }
    if (type === "error" && !this.errors.has(cell)) {
      this.errors.set(cell, { ...(content as Omit<ErrorOutput, "output_type">), output_type: "error" });
    }
    if (type !== "display_data" && type !== "update_display_data") return;

    const { data, metadata = {} } = content as { data: Display["data"]; metadata?: Metadata };
    if (mime.progress in data) return this.onProgress(data[mime.progress] as ProgressUpdate);
    if (mime.stamp in data) return type === "display_data" ? this.takeStamp(cell, data) : undefined;
    const id = (content.transient as { display_id?: string } | undefined)?.display_id;
    const display: Display = { output_type: "display_data", data, metadata };
    if (type === "update_display_data") {
      Object.assign(this.displays.get(id ?? "") ?? {}, display);
    } else {
      cell.outputs.push(display);
      if (id !== undefined) this.displays.set(id, display);
    }
  }

  /** The stamp goes into the notebook's record, and what came with it stays an output. */
  private takeStamp(cell: Cell, { [mime.stamp]: stamp, ...data }: Display["data"]): void {
    this.stamps.set(cell, stamp as Stamp);
    if (mime.provenance in data) cell.outputs.push({ output_type: "display_data", data, metadata: {} });
  }
}

/** Joins neighbouring writes to one stream, as Jupyter does. */
export function joinStreams(outputs: CellOutput[]): CellOutput[] {
  const joined: CellOutput[] = [];
  for (const output of outputs) {
    const last = joined.at(-1);
    if (output.output_type === "stream" && last?.output_type === "stream" && last.name === output.name) {
      last.text += output.text;
    } else {
      joined.push(output);
    }
  }
  return joined;
}
