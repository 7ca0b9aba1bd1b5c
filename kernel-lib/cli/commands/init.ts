import type { Command } from "commander";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("start a project with your own copies of the bundled notebooks")
    .argument("<dir>", "its folder; files that are already there are kept")
    .action(async (folder: string) => {
      const { initProject } = await import("../../notebook/project.js");
      const { written, kept } = await initProject(folder);
      for (const file of written) console.log(file);
      for (const file of kept) console.error(`${file}: kept as it is`);
      console.error(`In ${folder}, try "phaselab run tour" for a report, or "phaselab lab" to open Jupyter.`);
    });
}
