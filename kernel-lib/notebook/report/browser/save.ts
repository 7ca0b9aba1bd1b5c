import { type DataFile, dataFiles } from "../../figures/data-files.js";
import { withResolution } from "../../figures/png-resolution.js";
import { PNG_ZOOM, POINTS_PER_PIXEL } from "../../figures/sheet.js";
import type { Chart } from "./chart.js";

const patienceMilliseconds = 60_000;

/** Makes a figure's buttons and links save the files that they name, as its controls are now set. */
export function offerSaving(chart: Chart): void {
  // A link holds the chart's first setting, for a reader with no scripts.
  const savers = chart.figure.querySelectorAll<HTMLElement>("button[data-save], a[download]:not(.unscripted)");
  for (const saver of Array.from(savers)) {
    const download = saver.dataset.save ?? saver.getAttribute("download") ?? "";
    saver.addEventListener("click", async (event) => {
      event.preventDefault();
      const href = URL.createObjectURL(await fileOf(chart, download));
      Object.assign(document.createElement("a"), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), patienceMilliseconds);
    });
  }
}

async function fileOf(chart: Chart, name: string): Promise<Blob> {
  if (name.endsWith(".svg")) return new Blob([await chart.svgText()], { type: "image/svg+xml" });
  if (name.endsWith(".png")) return pngOf(await chart.svgText());
  const files = dataFiles({ name: chart.name, spec: await chart.spec() }, "drawn");
  const { text, mimeType } = files.find((file) => file.name === name) as DataFile;
  return new Blob([text], { type: mimeType });
}

async function pngOf(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_ZOOM * image.width, PNG_ZOOM * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
  return new Blob([withResolution(png, (72 * PNG_ZOOM) / POINTS_PER_PIXEL)], { type: "image/png" });
}
