// What a front end such as JupyterLab does with the kernel's messages.
import { mime } from "../../../kernel-lib/display/output.js";

export class Page {
  readonly outputs = new Map<string, object[]>();

  clear(cell: string) {
    this.outputs.set(cell, []);
  }

  /** `cell` is the one whose request the message answers. */
  receive(cell: string, { type, ...content }) {
    const id = content.transient?.display_id;
    if (type === "update_display_data") {
      const displays = [...this.outputs.values()].flat().filter((output) => output.id === id);
      for (const display of displays) Object.assign(display, { data: content.data, metadata: content.metadata });
    } else if (["display_data", "stream", "error"].includes(type)) {
      this.outputs.get(cell).push({ type, id, ...content });
    }
  }

  /** The text of what a cell itself printed and showed. */
  shown(cell: string): string[] {
    const isOwn = ({ type, data }) => type === "stream" || (data && !data[mime.stamp] && !data[mime.note]);
    return this.outputs
      .get(cell)
      .filter(isOwn)
      .map(({ text, data }) => (text ?? data["text/plain"]).trimEnd());
  }

  notes(cell: string): string[] {
    const texts = this.outputs.get(cell).map(({ data }) => data?.[mime.note] && data["text/plain"]);
    return texts.filter(Boolean);
  }

  error(cell: string) {
    return this.outputs.get(cell).find(({ type }) => type === "error");
  }

  stamp(cell: string) {
    return this.outputs.get(cell).find(({ data }) => data?.[mime.stamp])?.data;
  }

  /** Whether a reader can see that it is out of date. */
  isMarked(cell: string): boolean {
    return this.outputs.get(cell).some(({ data }) => data?.["text/html"]?.includes("Out of date"));
  }
}
