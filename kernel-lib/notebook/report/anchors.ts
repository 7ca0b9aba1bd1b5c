import { escapeHtml } from "../../display/escape-html.js";
import { mime, type OutputMetadata } from "../../display/output.js";
import { type Figure, figuresOf } from "../figures/figures.js";
import { fileName } from "../file-name.js";
import type { CellOutput, Notebook } from "../format/notebook.js";

/** The id of a report's first table of claims. */
export const claimsAnchor: string = "claims-table";

export const chartAnchor = ({ name }: Figure): string => `chart-${name}`;

/** What can be linked to in a report: its charts, its named tables and its claims. */
export class Anchors {
  readonly ids: Map<CellOutput, string> = new Map();

  /** `neighbours` are the other reports in its folder, by name. */
  constructor(
    notebook: Notebook,
    private readonly neighbours: ReadonlyMap<string, Notebook> = new Map(),
  ) {
    for (const figure of figuresOf(notebook)) this.ids.set(figure.output, chartAnchor(figure));
    const tables: string[] = [];
    for (const output of notebook.cells.flatMap(({ outputs }) => outputs)) {
      if (!("data" in output)) continue;
      const { name } = (output.metadata.phaselab ?? {}) as Partial<OutputMetadata>;
      if (mime.claims in output.data && !this.has(claimsAnchor)) this.ids.set(output, claimsAnchor);
      if (!(mime.table in output.data) || !name) continue;
      tables.push(fileName(name, "unnamed", tables));
      this.ids.set(output, `table-${tables.at(-1)}`);
    }
  }

  /** A link to the chart, or else the table, of that name. Empty if there is none. */
  linkTo(given: string | undefined, notebook?: string): string {
    if (notebook === undefined) return this.linkIn("", given);
    const other = this.neighbours.get(notebook);
    if (other) return new Anchors(other).linkIn(`${encodeURIComponent(notebook)}.html`, given);
    return `<span class="evidence">See the notebook ${escapeHtml(notebook)}</span>`;
  }

  /** The HTML of the table of that name, if there is one. */
  tableNamed(given: string | undefined): string | undefined {
    const [output] = [...this.ids].find(([, id]) => id === `table-${fileName(given, "", [])}`) ?? [];
    return output && "data" in output ? String(output.data["text/html"]) : undefined;
  }

  private linkIn(page: string, given: string | undefined): string {
    const name = fileName(given, "", []);
    const kind = ["chart", "table"].find((one) => this.has(`${one}-${name}`));
    if (!kind) return "";
    const numbered = /^(figure|table)-(\d+[a-z]?)$/.exec(name);
    return `<a class="evidence" href="${escapeHtml(page)}#${kind}-${name}">See ${numbered ? `${numbered[1]} ${numbered[2]}` : `the ${kind}`}</a>`;
  }

  private has(id: string): boolean {
    return [...this.ids.values()].includes(id);
  }
}
