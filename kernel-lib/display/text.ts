import { requireAwaited } from "../base/awaited.js";
import { InputError } from "../base/input-error.js";
import { type Output, outputMetadata } from "./output.js";
import { brief } from "./rows.js";
import { show } from "./show.js";

export interface TextOptions {
  /** Marks text that quotes timings, which differ from run to run. */
  wallClock?: boolean;
}

/**
 * Shows a computed sentence. It is Markdown, with maths between dollar signs; HTML in it stays text.
 *
 * @example showText(`The worst error is **${worst.toFixed(2)}%**.`);
 */
export function showText(markdown: string, options: TextOptions = {}): void {
  show(textOutput(markdown, options));
}

const codeMathsOrTagStart = /(`+)[^]*?\1|\$\$[^]+?\$\$|\$[^$\n]+\$|<(?=[a-z/!?])/gi;

export function textOutput(markdown: string, { wallClock }: TextOptions = {}): Output {
  requireAwaited("showText: the text", markdown);
  if (typeof markdown !== "string") throw new InputError(`showText: expected text, not ${brief(markdown)}.`);
  const withoutTags = markdown.replace(codeMathsOrTagStart, (match) => (match === "<" ? "&lt;" : match));
  return { data: { "text/markdown": withoutTags, "text/plain": markdown }, metadata: outputMetadata({ wallClock }) };
}
