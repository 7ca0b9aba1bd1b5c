import { InputError } from "../../base/input-error.js";
import { compactSvg } from "../../display/chart/compact-svg.js";
import { fitToWidth } from "../../display/chart/fit.js";
import { type Scene, sceneOf } from "../../display/chart/scene.js";
import { theme } from "../../display/chart/theme.js";
import { withView } from "../../display/chart/view.js";
import { isRow, type Row } from "../../display/rows.js";
import type { Figure } from "./figures.js";
import { POINTS_PER_PIXEL, type Sheet, sizeOf } from "./sheet.js";

/** What conferences ask of the text in a figure. */
const LEAST_POINTS = 7;
/** Of the text of a paper's page, in points. */
const PAGE_HEIGHT = 9 * 72;
/** So that rounding leaves no text just under that. */
const SAFETY = 1.005;

const POINTS_PER: Readonly<Record<string, number>> = { in: 72, cm: 72 / 2.54, mm: 72 / 25.4, pt: 72 / 72.27, bp: 1 };

/** A length as TeX writes it, in PostScript's points. */
export function parseWidth(text: string): number {
  const [, number, unit] = /^\s*(\d*\.?\d+)\s*(in|cm|mm|pt|bp)\s*$/.exec(text) ?? [];
  const points = Number(number) * POINTS_PER[unit];
  if (points >= 72 && points <= 72 * 48) return points;
  throw new InputError(`--width must be from 1in to 48in, with a unit: such as 3.33in, 8.5cm or 241pt, not "${text}".`);
}

/** In a paper, the caption says what the title did. What the controls were set to stays. */
function untitled({ title, ...spec }: Row): Row {
  const subtitle = isRow(title) ? title.subtitle : undefined;
  if (subtitle === undefined) return spec;
  return { ...spec, title: { text: subtitle, fontSize: 11, fontWeight: "normal", color: theme.title.subtitleColor } };
}

const measure = async (spec: Row): Promise<Scene> => (await withView(spec, sceneOf)).result;
const smallestOf = ({ texts }: Scene): number => texts.reduce((least, { fontSize }) => Math.min(least, fontSize), 11);

/** A figure laid out for a width in points, with no text under seven of them. `warn` hears if that cannot be done. */
export async function atWidth(
  { name, svg, spec: given }: Figure,
  width: number,
  keepsTitle: boolean,
  warn: (message: string) => void,
): Promise<Sheet> {
  if (!given) {
    const scale = width / sizeOf(svg).width;
    if (scale < POINTS_PER_PIXEL) warn(`"${name}" is a picture and no chart, so it was shrunk, text and all.`);
    return { svg, scale, width };
  }
  const whole = keepsTitle ? given : untitled(given);
  const wanted = Math.max(0.7, LEAST_POINTS / smallestOf(await measure(whole))) * SAFETY;
  const { spec, scene } = await fitToWidth(whole, Math.floor(width / wanted), measure);
  const scale = Math.min(wanted, width / scene.width);
  const smallest = scale * smallestOf(scene);
  if (smallest < LEAST_POINTS) {
    const needed = Math.ceil((scene.width * wanted) / 7.2) / 10;
    warn(`"${name}" needs ${needed}in. It was shrunk to fit, and has text of ${smallest.toFixed(1)} points.`);
  }
  const { result } = await withView(spec, (view) => view.toSVG());
  const height = scale * sizeOf(result).height;
  if (height > PAGE_HEIGHT)
    warn(`"${name}" is ${(height / 72).toFixed(1)}in tall at this width. A larger one would spread it out.`);
  return { svg: compactSvg(result, name, theme.font), scale, width };
}
