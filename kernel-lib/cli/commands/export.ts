import { type Command, Option } from "commander";
import type { ExportFormat } from "../../notebook/export/export.js";

interface ExportFlags {
  to: ExportFormat;
  out?: string;
  force?: boolean;
  timings?: boolean;
}

const FORMATS: ExportFormat[] = ["html", "md", "pdf", "figures", "tables"];

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write an executed notebook as a report, or save its figures or tables")
    .argument("<notebook...>", "a notebook's name, or an executed .ipynb file")
    .addOption(
      new Option("--to <format>", "figures is each one as SVG, PNG, Vega-Lite and CSV; tables is CSV")
        .choices(FORMATS)
        .default("html"),
    )
    .option("--out <dir>", 'where to write (default: "reports")')
    .option("--force", "replace files in --out; those in the default folder always are")
    .option("--timings", "keep wall-clock figures in the tables")
    .action(async (notebooks: string[], { to, out, force = false, timings }: ExportFlags) => {
      const { exportNotebook } = await import("../../notebook/export/export.js");
      const options = { to, out: out ?? "reports", force: force || out === undefined, timings };
      for (const notebook of notebooks) console.log((await exportNotebook(notebook, options)).join("\n"));
    });
}
