import { createRequire } from "node:module";
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { fontFile } from "./fonts.js";
import { type Sheet, sizeOf } from "./sheet.js";

// It has no declarations of its types.
const drawSvg: (page: PDFKit.PDFDocument, svg: string, x: number, y: number, options: object) => void = createRequire(
  import.meta.url,
)("svg-to-pdfkit");

/** One page of vectors, with its fonts in it. The same picture gives the same bytes. `warn` hears of what is left out. */
export function svgToPdf({ svg, scale, width }: Sheet, warn: (message: string) => void): Promise<Buffer> {
  const pixels = sizeOf(svg);
  const drawn = { width: pixels.width * scale, height: pixels.height * scale };
  const page = new PDFDocument({
    size: [width ?? drawn.width, drawn.height],
    margin: 0,
    font: fontFile(false, false),
    info: { CreationDate: new Date(0), Creator: "Phaselab" },
  });
  const lacking = lettersLacking(page, svg);
  if (lacking.length > 0) warn(`its font has no ${lacking.join(" ")}; the SVG has all of the text.`);
  page.translate((page.page.width - drawn.width) / 2, 0).scale(scale);
  drawSvg(page, withoutEmptyDashes(svg), 0, 0, {
    ...pixels,
    assumePt: true,
    fontCallback: (_family: string, isBold: boolean, isItalic: boolean) => fontFile(isBold, isItalic),
    // A picture must not reach for this computer's files.
    imageCallback: (address: string) => (address.startsWith("data:") ? address : ""),
    warningCallback: warn,
  });
  page.end();
  return buffer(page);
}

/** pdfkit refuses a dash or a gap of no length. */
function withoutEmptyDashes(svg: string): string {
  const mended = (lengths: string): string =>
    /^[\d.]+,0$/.test(lengths) ? "none" : lengths.replace(/(?<![\d.])0(?![\d.])/g, "0.01");
  return svg.replace(/<[^>]*>/g, (tag) => tag.replace(/(?<= stroke-dasharray=")[^"]*/, mended));
}

function lettersLacking(page: PDFKit.PDFDocument, svg: string): string[] {
  const { font } = (page as unknown as { _font: { font: { hasGlyphForCodePoint(point: number): boolean } } })._font;
  const letters = new Set(svg.replace(/<[^>]*>|\s/g, ""));
  return [...letters].filter((letter) => !font.hasGlyphForCodePoint(letter.codePointAt(0) as number));
}
