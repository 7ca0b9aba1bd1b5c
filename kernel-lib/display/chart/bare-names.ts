// A channel that is given as a column's name alone is drawn as suits that column's values. Those may be known only
// once its plot stands inside the one that has the data, so such channels are remembered, and settled again then.
import { isArqueroTable, isRow, type Row } from "../rows.js";
import { category, type Channel } from "./channels.js";
import { channelForNumbers, type Layer } from "./numeric-channels.js";
import { children, withChildren } from "./views.js";

/** Each with its JSON: one that has been changed since is the user's own. */
const bareChannels: WeakMap<object, string> = new WeakMap();

function remembered(channel: Channel): Channel {
  bareChannels.set(channel, JSON.stringify(channel));
  return channel;
}

const isBare = (channel: unknown): channel is Channel & { field: string } =>
  isRow(channel) && bareChannels.has(channel) && bareChannels.get(channel) === JSON.stringify(channel);

/** A category, until `settleBareNames` finds numbers in its column. */
export const bareName = (field: string): Channel => remembered(category(field));

/** A copy of a spec whose bare names suit their columns. `otherValues` is asked for a column that its rows lack. */
export function settleBareNames(spec: Row, otherValues: (field: string) => unknown[] = () => []): Row {
  const settle = (view: Row, above: Layer, together?: Layer[]): Row => {
    const here = within(above, view);
    const own = layersOf(view, above);
    // The layers of one panel share its scales, and so must agree.
    const panel = together ?? own;

    const valuesIn = (layers: Layer[], field: string): unknown[] => {
      const values = layers.flatMap(({ rows }) => rows.flatMap((row) => row[field] ?? []));
      return values.length > 0 ? values : otherValues(field);
    };
    const numbersOf = (channel: unknown, layers: Layer[] = panel): number[] | undefined => {
      const values = isBare(channel) ? valuesIn(layers, channel.field) : [];
      const areNumbers = values.every((value) => typeof value === "number" || typeof value === "bigint");
      return values.length > 0 && areNumbers ? values.map(Number) : undefined;
    };
    const settled = ([name, channel]: [string, unknown]): [string, unknown] => {
      const numbers = numbersOf(channel, own);
      if (!numbers || !isBare(channel)) return [name, channel];
      const hasNumbers = (other: unknown): boolean => numbersOf(other) !== undefined;
      return [name, remembered(channelForNumbers(name, channel.field, numbers, { layers: panel, hasNumbers }))];
    };

    const copy = withChildren(view, (child) => settle(child, here, view.layer ? panel : undefined));
    if (isRow(view.encoding)) copy.encoding = Object.fromEntries(Object.entries(view.encoding).map(settled));
    return copy;
  };
  return settle(spec, { rows: [], encoding: {} });
}

/** What a view has of its own, over what it inherits. */
function within(above: Layer, view: Row): Layer {
  const { data, mark, encoding, width = above.width, height = above.height } = view;
  return {
    rows: data ? rowsIn(data) : above.rows,
    mark: isRow(mark) ? mark.type : mark,
    encoding: { ...above.encoding, ...(isRow(encoding) && encoding) },
    width,
    height,
  };
}

function layersOf(view: Row, above: Layer): Layer[] {
  const here = within(above, view);
  const inner = children(view);
  return inner.length > 0 ? inner.flatMap((child) => layersOf(child, here)) : [here];
}

/** Data that is not rows is refused later, when the chart is drawn. */
function rowsIn(data: unknown): Row[] {
  if (isArqueroTable(data)) return data.objects() as Row[];
  if (Array.isArray(data)) return data.filter(isRow);
  return isRow(data) && data.values ? rowsIn(data.values) : [];
}
