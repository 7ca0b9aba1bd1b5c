import { requireAllAwaited, requireAwaited } from "../base/awaited.js";
import { InputError } from "../base/input-error.js";
import { mime, type Output } from "./output.js";
import { brief } from "./rows.js";
import { show } from "./show.js";
import { textOutput } from "./text.js";

/** What a notebook asked and found. */
export interface Summary {
  /** In Markdown, like the findings. */
  question: string;
  /** Three or four computed sentences. The first is the headline, which an index of reports repeats. */
  findings: readonly string[];
  /** The name of the chart or table that shows the headline. */
  figure?: string;
}

/**
 * Shows a notebook's answer, once its last cell knows it. A report moves it to the top, with that chart and the count of
 * verdicts.
 *
 * @example showSummary({ question: "Does it pay?", findings: [`It saves **${formatRatio(saving)}**.`], figure: "savings" });
 */
export function showSummary(summary: Summary): void {
  show(summaryOutput(summary));
}

export function summaryOutput(summary: Summary): Output {
  const { question, findings, figure } = summary ?? {};
  requireAwaited("showSummary: the summary", summary);
  requireAwaited("showSummary: the question", question);
  requireAllAwaited('showSummary: "findings"', findings);
  const isText = (value: unknown): boolean => typeof value === "string" && value.trim() !== "";
  if (!isText(question)) throw new InputError(`showSummary: the question must be text, not ${brief(question)}.`);
  if (!Array.isArray(findings) || findings.length === 0 || !findings.every(isText))
    throw new InputError(`showSummary: the findings must be a list of sentences, not ${brief(findings)}.`);
  for (const finding of findings) requireAwaited("showSummary: a finding", finding);
  if (figure !== undefined && !isText(figure))
    throw new InputError(`showSummary: the figure must be a chart's name, not ${brief(figure)}.`);
  const { data, metadata } = textOutput([`### ${question}`, "", ...findings.map((text) => `- ${text}`)].join("\n"));
  return { data: { ...data, [mime.summary]: { question, findings, figure } }, metadata };
}
