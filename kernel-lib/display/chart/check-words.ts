// Vega-Lite passes over a word that it does not know, and draws something else than was meant.
import { InputError } from "../../base/input-error.js";
import { didYouMean, likelyWord } from "../../base/likely-word.js";
import { brief, isRow, type Row } from "../rows.js";
import { views } from "./views.js";
import { CHANNELS, COMMON_MARK_PROPERTIES, FACETS, MARK_NAMES, VIEW_PROPERTIES } from "./vocabulary.js";

const OF_SHOW_FIGURE = ["marks", "controls", "highlight", "wallClock"];
const ALL_CHANNELS = [...CHANNELS, ...FACETS, "description"];

/** Refuses the misspelt and the misplaced words of one view. */
export function checkWords(view: Row): void {
  const { mark, encoding } = view;
  const channels = isRow(encoding) ? encoding : {};
  const known = [...VIEW_PROPERTIES, ...OF_SHOW_FIGURE, ...ALL_CHANNELS];
  // With "type", a layer is a mark.
  refuseSlips("a chart has no property", view, [...known, "type"], channels);
  refuseSlips("a chart has no channel", channels, ALL_CHANNELS);
  if (isRow(mark)) refuseSlips("a mark has no property", mark, COMMON_MARK_PROPERTIES);
  if (mark !== undefined && mark !== null) checkMarkName(isRow(mark) ? mark.type : mark);

  for (const word of Object.keys(view).filter((word) => !VIEW_PROPERTIES.includes(word))) {
    if (word === "marks" || (ALL_CHANNELS.includes(word) && !(word in channels)))
      throw new InputError(`showChart: "${word}" belongs to a flat plot; put this view through plot({ … }).`);
  }
}

/** A word that is like no other may be there on purpose, so it gets only a warning. */
export function strayWords(spec: Row): string[] {
  const words = new Set(views(spec).flatMap(Object.keys));
  const strays = [...words].filter((word) => !VIEW_PROPERTIES.includes(word) && !OF_SHOW_FIGURE.includes(word));
  return strays.map((word) => `a chart has no property "${word}", so it is ignored`);
}

/** `alsoGiven` has further words that are there as they should be, so that nothing is a slip for them. */
function refuseSlips(complaint: string, given: Row, known: readonly string[], alsoGiven: Row = {}): void {
  for (const word of Object.keys(given).filter((word) => !known.includes(word))) {
    const meant = likelyWord(word, known);
    if (meant !== undefined && !(meant in given) && !(meant in alsoGiven))
      throw new InputError(`showChart: ${complaint} "${word}". Did you mean "${meant}"?`);
  }
}

function checkMarkName(name: unknown): void {
  if (MARK_NAMES.some((known) => known === name)) return;
  if (Array.isArray(name)) throw new InputError('showChart: "mark" takes one mark. Did you mean "marks"?');
  const complaint =
    name === undefined
      ? 'a mark needs a "type"'
      : `there is no mark ${typeof name === "string" ? `"${name}"` : brief(name)}`;
  const advice = didYouMean(String(name), MARK_NAMES) || ` The marks are ${MARK_NAMES.join(", ")}.`;
  throw new InputError(`showChart: ${complaint}.${advice}`);
}
