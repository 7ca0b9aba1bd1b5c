// Reports run this file in the browser too, so it imports nothing that needs Node.
import { textWidth } from "./text-width.js";

export interface Font {
  fontSize: number;
  fontWeight?: string | number;
}

/** The text in as few lines as fit a width in pixels. A word that is wider than that has a line to itself. */
export function wrap(text: string, width: number, font: Font): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(font, longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** The same in Vega's language, for text that is not known yet. It goes by the count of letters. */
export function wrapping(expression: string, width: number, { fontSize }: Font): string {
  const letters = Math.max(6, Math.floor(width / (0.5 * fontSize)));
  const line = `regexp('(.{1,${letters}}|\\\\S+)(?: |$)', 'g')`;
  return `split(trim(replace('' + (${expression}), ${line}, '$1\\n')), '\\n')`;
}
