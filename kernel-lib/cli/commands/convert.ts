import type { Command } from "commander";

export function addConvertCommand(program: Command): void {
  program
    .command("convert")
    .description("turn a .ts notebook into an .ipynb, or the reverse, without running it")
    .argument("<file>", "a .ts or .ipynb file")
    .option("--out <file>", "the file to write (default: beside it, with the other extension)")
    .option("--force", "replace that file if it exists")
    .action(async (file: string, { out, force = false }: { out?: string; force?: boolean }) => {
      const { convertNotebook } = await import("../../notebook/convert.js");
      console.log(await convertNotebook(file, out, force));
    });
}
