import { max, median } from "simple-statistics";
import { Kernel } from "../../dist/notebook/kernel/client.js";
import { bundledFolder } from "../../dist/notebook/project.js";
import { readBundled } from "../../dist/notebook/source.js";
import { atMost } from "./target.js";

/** How long each cell of `pgss` waits for its first statement, when the notebook is run a second time in one kernel. */
export default async function measure() {
  const cells = readBundled("pgss").notebook.cells.filter(({ cell_type }) => cell_type === "code");
  const kernel = await Kernel.start(bundledFolder);
  async function secondsToStart({ id, source }) {
    const sent = performance.now();
    let started;
    await kernel.execute(`console.log("started");\n${source}`, { cellId: id }, ({ type }) => {
      if (type === "stream") started ??= performance.now();
      if (type === "error") throw new Error(`A cell failed:\n${source}`);
    });
    return (started - sent) / 1000;
  }
  try {
    const waits = [];
    for (const cell of [...cells, ...cells]) waits.push(await secondsToStart(cell));
    const warm = waits.slice(cells.length);
    return [
      { name: "starting the kernel and the first cell", value: waits[0], unit: "s", target: "" },
      { name: "a warm cell, in the median", value: median(warm), unit: "s", target: atMost(0.2, median(warm)) },
      { name: "a warm cell, at worst", value: max(warm), unit: "s", target: atMost(0.2, max(warm)) },
    ];
  } finally {
    await kernel.stop();
  }
}
