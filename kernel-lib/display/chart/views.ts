import { isRow, type Row } from "../is-row.js";

const viewLists = ["layer", "concat", "hconcat", "vconcat"];

/** A view and all the views inside it. */
export function views(view: Row): Row[] {
  return [view, ...children(view).flatMap(views)];
}

export function children(view: Row): Row[] {
  return [view.spec, ...viewLists.flatMap((key) => view[key])].filter(isRow);
}

/** A copy of a view, with each view directly inside it replaced. */
export function withChildren(view: Row, replace: (child: Row) => Row): Row {
  const ifView = (value: unknown): unknown => (isRow(value) ? replace(value) : value);
  const lists = viewLists.flatMap((key) => (Array.isArray(view[key]) ? [[key, view[key].map(ifView)]] : []));
  return { ...view, ...Object.fromEntries(lists), ...(isRow(view.spec) && { spec: replace(view.spec) }) };
}
