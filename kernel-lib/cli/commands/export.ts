import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import type { ExportFormat } from "../../notebook/export/export.js";

interface ExportFlags {
  to: ExportFormat;
  out?: string;
  force?: boolean;
  timings?: boolean;
  bundled?: boolean;
  width?: string;
}

const DEFAULT_FOLDER = "reports";
const FORMATS: ExportFormat[] = ["html", "md", "pdf", "figures", "tables", "latex"];

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write an executed notebook as a report, or save its figures or tables")
    .argument("<notebook...>", "an executed .ipynb file, or a name for your latest work on that notebook")
    .addOption(
      new Option(
        "--to <format>",
        "figures is each one as SVG, PDF, PNG and its data; tables is CSV; latex is for a paper",
      )
        .choices(FORMATS)
        .default("html"),
    )
    .option("--out <dir>", 'where to write (default: "reports")')
    .option("--width <length>", "lay figures and LaTeX's tables out for this width (default for latex: 3.33in)")
    .option("--force", "replace files in --out; those in the default folder always are")
    .option("--timings", "keep wall-clock figures in the tables")
    .option("--bundled", "take the notebook that comes with Phaselab, not your latest work of that name")
    .action(exportAll);
}

async function exportAll(notebooks: string[], flags: ExportFlags): Promise<void> {
  const { to, out = DEFAULT_FOLDER, bundled, timings, width } = flags;
  const { exportNotebook } = await import("../../notebook/export/export.js");
  const { readExecuted, readLatestRun } = await import("../../notebook/latest.js");
  const { bundledFile } = await import("../../notebook/source.js");
  const { warningAbout } = await import("../../notebook/doubts.js");
  for (const notebook of notebooks) {
    const source = bundled
      ? readExecuted(bundledFile(notebook, ".ipynb"))
      : readLatestRun(notebook, [DEFAULT_FOLDER, out]);
    if (source.file !== notebook) console.error(`Exporting ${source.file}`);
    const warning = warningAbout(source.notebook);
    if (warning) console.error(warning);
    const wouldReplaceOwnRun = bundled && existsSync(join(out, `${source.name}.ipynb`));
    const force = flags.force ?? (flags.out === undefined && !wouldReplaceOwnRun);
    console.log((await exportNotebook(source, { to, out, force, timings, width })).join("\n"));
  }
}
