import { randomUUID } from "node:crypto";
import type { Cell } from "./graph.js";
import { cellList, haveChanged, note } from "./marks.js";
import type { Publish } from "./screen.js";

/** The one line that says which cells the kernel runs by itself, and why. It grows as they run. */
export class RecomputedLine {
  private readonly id: string = randomUUID();
  private readonly cells: Cell[] = [];
  private readonly causes: Set<string> = new Set();
  private isShown: boolean = false;

  constructor(private readonly publish: Publish) {}

  start(cell: Cell, changed: readonly string[]): void {
    const isFirstCause = (name: string): boolean => !this.cells.some(({ gave }) => gave.has(name));
    for (const name of changed.filter(isFirstCause)) this.causes.add(name);
    this.cells.push(cell);
    this.show(`Recomputing ${cellList(this.cells)}, as ${this.reason()}…`);
  }

  end(failed: readonly Cell[]): void {
    if (!this.isShown) return;
    const done = this.cells.filter((cell) => !failed.includes(cell));
    const sentences = [
      done.length > 0 && `Recomputed ${cellList(done)}, as ${this.reason()}.`,
      failed.length > 0 &&
        `Could not recompute ${cellList(failed)}${done.length > 0 ? "" : ` after ${this.reason()}`}.`,
    ];
    this.show(sentences.filter(Boolean).join(" "));
  }

  private reason(): string {
    return this.causes.size > 0 ? haveChanged(this.causes) : "an object has been changed in place";
  }

  private show(text: string): void {
    const content = { data: note(text), metadata: {}, transient: { display_id: this.id } };
    this.publish(this.isShown ? "update_display_data" : "display_data", content);
    this.isShown = true;
  }
}
