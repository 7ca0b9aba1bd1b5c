import { randomUUID } from "node:crypto";
import { isDeepStrictEqual, stripVTControlCharacters } from "node:util";
import { mime, type Output } from "../../display/output.js";
import type { Stamp } from "../format/stamp.js";
import { banner, type Bundle, marked } from "./marks.js";

/** Takes what a cell prints and shows, as Jupyter's messages. */
export type Publish = (type: string, content: object) => void;

interface Display {
  data: Bundle;
  metadata?: object;
  transient?: { display_id?: string };
}

/** What one run of a cell printed and showed. */
export class Transcript {
  printed: string = "";
  readonly displays: Map<string, Display> = new Map();
  provenance: Output | undefined;

  /** `publish` gets what is not the cell's to keep, such as progress, and with `isShown` all the rest too. */
  constructor(
    private readonly publish: Publish,
    private readonly isShown: boolean,
  ) {}

  readonly take: Publish = (type, content) => {
    if (type === "stream") {
      this.printed += (content as { text: string }).text;
      if (this.isShown) this.publish(type, content);
      return;
    }
    const display = content as Display;
    const id = display.transient?.display_id ?? randomUUID();
    const isOwn = type === "display_data" ? !(mime.progress in display.data) : this.displays.has(id);
    if (isOwn) this.displays.set(id, display);
    if (this.isShown || !isOwn) this.publish(type, { ...display, transient: { display_id: id } });
  };
}

/**
 * A cell's outputs in the notebook. Jupyter lets a kernel replace a display at any time, but not add one to a finished
 * cell, or change what it printed. So each cell ends with an invisible display, its stamp, which can speak for those.
 */
export class Screen {
  private readonly stampId: string = randomUUID();
  private readonly sent: Map<string, Display>;
  private latest: Transcript;

  /** `shown` is of the run that the notebook asked for. A timer of that cell may still add to it. */
  constructor(private readonly shown: Transcript) {
    this.latest = shown;
    this.sent = new Map(shown.displays);
  }

  /** Takes the outputs of a recomputation, for the next `refresh`. */
  replace(transcript: Transcript): void {
    this.latest = transcript;
  }

  /** Sends whatever differs from what the notebook has. `staleness` says why the latest outputs no longer stand. */
  refresh(publish: Publish, stamp: Stamp, staleness: string | undefined): void {
    const displays = [...this.latest.displays.values()];
    const warning = staleness && `Out of date: ${staleness}. Run this cell again.`;
    for (const [index, id] of [...this.shown.displays.keys()].entries()) {
      const display = displays.at(index);
      if (!display) this.send(publish, id, { data: { "text/plain": "", [mime.note]: {} }, metadata: {} });
      else this.send(publish, id, warning ? { ...display, data: marked(display.data, warning) } : display);
    }

    const outOfDate = warning ?? this.shortfall();
    const isSaidAbove = warning !== undefined && this.shown.printed === "" && this.shortfall() === undefined;
    const data = {
      "text/plain": "",
      ...this.latest.provenance?.data,
      ...(outOfDate && !isSaidAbove && banner(outOfDate)),
      [mime.stamp]: { ...stamp, outOfDate },
    };
    this.send(publish, this.stampId, { data, metadata: {} });
  }

  /** What a recomputation gave that can't be put in its place. */
  private shortfall(): string | undefined {
    const { displays, printed } = this.latest;
    if (displays.size > this.shown.displays.size)
      return "Out of date: this cell now shows more. Run it again to see all.";
    if (printed === this.shown.printed) return undefined;
    const text = stripVTControlCharacters(printed).trimEnd();
    return `Out of date: this cell now prints${text === "" ? " nothing." : `:\n${text}`}`;
  }

  private send(publish: Publish, id: string, { data, metadata }: Display): void {
    const before = this.sent.get(id);
    if (before && isDeepStrictEqual([before.data, before.metadata], [data, metadata])) return;
    this.sent.set(id, { data, metadata });
    const type = id === this.stampId && !before ? "display_data" : "update_display_data";
    publish(type, { data, metadata, transient: { display_id: id } });
  }
}
