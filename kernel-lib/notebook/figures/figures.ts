import { views } from "../../display/chart/spec.js";
import { mime, type OutputMetadata } from "../../display/output.js";
import { isRow, type Row } from "../../display/rows.js";
import { fileName } from "../file-name.js";
import type { CellOutput, Notebook } from "../format/notebook.js";

export interface Figure {
  /** Unique in its notebook, and safe as a file's name. */
  name: string;
  output: CellOutput;
  svg: string;
  /** Missing if the picture did not come from `showChart`. */
  spec?: Row;
}

/** Every SVG that an executed notebook shows, in order. */
export function figuresOf(notebook: Notebook): Figure[] {
  const figures: Figure[] = [];
  for (const output of notebook.cells.flatMap(({ outputs }) => outputs)) {
    if (!("data" in output) || !("image/svg+xml" in output.data)) continue;
    const { name: given } = (output.metadata.phaselab ?? {}) as Partial<OutputMetadata>;
    const numbered = /^\[Chart: (Figure \w+)/.exec(String(output.data["text/plain"]))?.[1];
    const taken = figures.map((figure) => figure.name);
    const name = fileName(given ?? numbered, `chart-${figures.length + 1}`, taken);
    const spec = output.data[mime.vegaLite];
    figures.push({ name, output, svg: String(output.data["image/svg+xml"]), spec: isRow(spec) ? spec : undefined });
  }
  return figures;
}

/** The rows of each data set in a spec. As in Vega, a bare value is a row with the one column `data`. */
export function dataSets(spec: Row): Row[][] {
  const lookups = (view: Row): unknown[] => [view.transform].flat().map((step) => isRow(step) && step.from);
  const inline = views(spec)
    .flatMap((view) => [view, ...lookups(view)])
    .map((holder) => isRow(holder) && isRow(holder.data) && holder.data.values);
  return [...inline, ...Object.values(isRow(spec.datasets) ? spec.datasets : {})]
    .filter(Array.isArray)
    .map((values) => values.map((value) => (isRow(value) ? value : { data: value })));
}
