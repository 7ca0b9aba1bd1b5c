import { isRow, type Row } from "../rows.js";
import { type Looks, looksOf, schemes } from "./identity.js";
import { rowsHeldBy } from "./spec.js";
import { children, views } from "./views.js";
import { withView } from "./view.js";

/** Replaces each stand-in for the colours of methods or programs. It changes the plain spec that it is given. */
export async function fillInLooks(spec: Row): Promise<void> {
  for (const scheme of Object.keys(schemes)) {
    const isMarked = (scale: unknown): boolean => isRow(scale) && scale.scheme === scheme;
    const channels = views(spec)
      .flatMap(({ encoding }) => (isRow(encoding) ? Object.values(encoding) : []))
      .flatMap((channel) => (isRow(channel) ? [channel, channel.condition].flat() : []))
      .filter((channel): channel is Row => isRow(channel) && isMarked(channel.scale));
    if (channels.length === 0) continue;
    const looks = looksOf(await namesIn(spec, channels, isMarked), scheme);
    const taken = views(spec).flatMap(({ encoding }) =>
      Object.entries(isRow(encoding) ? encoding : {}).flatMap(([name, channel]) => (channel ? [name] : [])),
    );
    sayAgain(spec, undefined, { channels, looks, taken });
    for (const channel of channels) channel.scale = { domain: looks.domain, range: looks.color };
  }
}

/** Transforms can add and remove names, so the only sure way to learn which are present is to run the chart. */
async function namesIn(spec: Row, channels: Row[], isMarked: (scale: unknown) => boolean): Promise<unknown[]> {
  const namesOf = (rows: Row[]): unknown[] =>
    channels.flatMap(({ field }) => rows.map((row) => row[field as string] ?? []).flat());
  const { result } = await withView(spec, (view, { scales = [], data = [] }) => {
    const marked = scales.filter((scale) => "range" in scale && isMarked(scale.range));
    if (marked.length > 0) return marked.flatMap(({ name }) => view.scale(name).domain() as unknown[]);
    // Facets with a scale each keep them out of reach, so look at the data.
    return namesOf(data.flatMap(({ name }) => view.data(name)));
  });
  // A control can bring in names that are not drawn at first.
  const hasControls = isRow(spec.usermeta) && "drawn" in spec.usermeta;
  return [...new Set([...result, ...(hasControls ? namesOf(views(spec).flatMap(rowsHeldBy)) : [])])];
}

/** Gives points a shape, and lines a dash, that follows their colour, unless the chart has another use for that. */
function sayAgain(view: Row, inherited: unknown, context: { channels: Row[]; looks: Looks; taken: string[] }): void {
  const encoding = isRow(view.encoding) ? view.encoding : {};
  const color = "color" in encoding ? encoding.color : inherited;
  for (const child of children(view)) sayAgain(child, color, context);

  const mark = isRow(view.mark) ? view.mark : { type: view.mark };
  const channel = mark.type === "point" || mark.point ? "shape" : mark.type === "line" ? "strokeDash" : undefined;
  if (!channel || channel in mark || context.taken.includes(channel) || !context.channels.includes(color as Row))
    return;
  const { field, title, legend } = color as Row;
  // With no legend, as in a panel for each method, a dash would only blur the line.
  if (channel === "strokeDash" && legend === null) return;
  const scale = { domain: context.looks.domain, range: context.looks[channel] };
  view.encoding = { ...encoding, [channel]: { field, type: "nominal", title, legend, scale } };
}
