import { renderAsync } from "@resvg/resvg-js";

/** CSS has 96 pixels to the inch, so this gives over the 300 that journals ask for. */
const zoom = 4;

/** Draws with the fonts of this machine. */
export async function svgToPng(svg: string): Promise<Buffer> {
  // resvg does not know that these are Linux's stand-ins for Arial.
  const withLinuxFonts = svg.replace("Arial, sans-serif", "Arial, Liberation Sans, DejaVu Sans, sans-serif");
  return (await renderAsync(withLinuxFonts, { fitTo: { mode: "zoom", value: zoom } })).asPng();
}
