import { renderAsync } from "@resvg/resvg-js";
import { FONT_FAMILY, fontFile } from "./fonts.js";
import { withResolution } from "./png-resolution.js";
import { PNG_ZOOM, type Sheet } from "./sheet.js";

/** Letters that our own font lacks come from those of this computer. */
export async function svgToPng({ svg, scale }: Sheet): Promise<Buffer> {
  const fontFiles = [false, true].flatMap((isBold) => [fontFile(isBold, false), fontFile(isBold, true)]);
  const inOwnFont = svg.replace("Helvetica, Arial, sans-serif", FONT_FAMILY);
  const image = await renderAsync(inOwnFont, { fitTo: { mode: "zoom", value: PNG_ZOOM }, font: { fontFiles } });
  return Buffer.from(withResolution(image.asPng(), (72 * PNG_ZOOM) / scale));
}
