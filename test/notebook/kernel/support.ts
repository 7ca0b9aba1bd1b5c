import { afterAll, beforeAll, beforeEach } from "vitest";
import { Kernel } from "../../../kernel-lib/notebook/kernel/client.js";
import { temporaryFolders } from "../support.js";
import { Page } from "./front-end.js";

/** One kernel for a file, and an empty notebook for each test. */
export function notebookInKernel(files = {}) {
  const folder = temporaryFolders()(files);
  let kernel;
  let deletedCells = [];
  const notebook = {
    page: new Page(),
    async run(cellId: string, source: string) {
      const { page } = notebook;
      page.clear(cellId);
      const metadata = { cellId, deletedCells: deletedCells.splice(0) };
      await kernel.execute(source, metadata, ({ type, content }) => page.receive(cellId, { type, ...content }));
      return page.shown(cellId).join("\n");
    },
    async runAll(cells: Record<string, string>) {
      for (const [id, source] of Object.entries(cells)) await notebook.run(id, source);
    },
    delete: (id: string) => deletedCells.push(id),
  };
  beforeAll(async () => {
    kernel = await Kernel.start(folder);
    await notebook.run("library", 'import { followChanges, showFigure, showTable, showText } from "phaselab";');
  });
  beforeEach(async () => {
    deletedCells = [...notebook.page.outputs.keys()].filter((id) => id !== "library");
    notebook.page = new Page();
    await notebook.run("setting", "followChanges(false);");
  });
  afterAll(() => kernel.stop());
  return notebook;
}
