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

/** Its title, without any number that it has in the notebook. */
export function captionOf({ output }: Figure): string | undefined {
  const text = "data" in output ? String(output.data["text/plain"]) : "";
  return /^\[Chart: (?:Figure \w+\. )?([^]*)\]$/.exec(text)?.[1];
}

/** The figure that a summary or a claim names, whether as it was given to `showChart` or as its file is called. */
export function figureNamed<T extends Figure>(figures: readonly T[], name: unknown): T | undefined {
  return figures.find((figure) => figure.name === fileName(name, "", []));
}
