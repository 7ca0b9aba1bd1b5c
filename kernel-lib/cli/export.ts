import { type Command, Option } from "commander";
import type { ExportFormat } from "../notebook/export/export.js";

interface ExportFlags {
  to: ExportFormat;
  out?: string;
  force?: boolean;
}

const FORMATS: ExportFormat[] = ["html", "md", "pdf", "figures"];

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write an executed notebook as a report, or save its figures")
    .argument("<notebook>", "a notebook's name, or an executed .ipynb file")
    .addOption(
      new Option("--to <format>", "figures is each one as SVG, PNG, Vega-Lite and CSV")
        .choices(FORMATS)
        .default("html"),
    )
    .option("--out <dir>", 'where to write (default: "reports")')
    .option("--force", "replace files in --out; those in the default folder always are")
    .action(async (notebook: string, { to, out, force = false }: ExportFlags) => {
      const { exportNotebook } = await import("../notebook/export/export.js");
      const written = await exportNotebook(notebook, { to, out: out ?? "reports", force: force || out === undefined });
      console.log(written.join("\n"));
    });
}
