import { isRow, type Row } from "../rows.js";
import { views } from "./views.js";

/** Whether a reader can turn a chart: it binds a parameter to an input, its legend or its scales. */
export function hasBoundParameters(spec: Row): boolean {
  return views(spec).some(({ params }) => [params].flat().some((parameter) => isRow(parameter) && parameter.bind));
}
