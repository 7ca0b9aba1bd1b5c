import type * as Vega from "vega";
import type { TopLevelSpec } from "vega-lite";
import { InputError } from "../../base/input-error.js";
import { isRow, type Row } from "../rows.js";
import { methodScale, methodScheme } from "./method-color.js";
import { views } from "./spec.js";
import { textWidth } from "./text-width.js";
import { theme } from "./theme.js";

export interface RenderedChart {
  /** With the theme and the method colours filled in, so that any Vega-Lite viewer draws the same chart. */
  spec: Row;
  svg: string;
  warnings: string[];
}

/** Draws a plain spec, which it may change. */
export async function renderChart(plain: Row): Promise<RenderedChart> {
  const vega = await loadVega();
  const config = vega.mergeConfig(theme as Vega.Config, (plain.config ?? {}) as Vega.Config);
  const spec = { $schema: "https://vega.github.io/schema/vega-lite/v6.json", ...plain, config };
  try {
    await fillInMethodColors(spec);
    const { result: svg, warnings } = await withView(spec, (view) => view.toSVG());
    return { spec, svg, warnings };
  } catch (error) {
    throw new InputError(`showChart: Vega-Lite can't draw this spec: ${(error as Error).message}`);
  }
}

/** Vega, with the documented parts that its type declarations leave out. */
type VegaModule = typeof Vega & {
  textMetrics: { width: typeof textWidth };
  randomLCG(seed: number): () => number;
  setRandom(random: () => number): void;
};

/** Vega has a top-level await, so a cell could not import the library if the library imported Vega statically. */
async function loadVega(): Promise<VegaModule> {
  const vega = (await import("vega")) as unknown as VegaModule;
  vega.textMetrics.width = textWidth;
  vega.scheme(methodScheme, theme.range.category);
  return vega;
}

/** Transforms can add and remove methods, so the only sure way to learn which are present is to run the chart. */
async function fillInMethodColors(spec: Row): Promise<void> {
  const isMarked = (scale: unknown): boolean => isRow(scale) && scale.scheme === methodScheme;
  const encodings = views(spec)
    .flatMap(({ encoding }) => (isRow(encoding) ? Object.values(encoding) : []))
    .flatMap((channel) => (isRow(channel) ? [channel, channel.condition].flat() : []))
    .filter((channel): channel is Row => isRow(channel) && isMarked(channel.scale));
  if (encodings.length === 0) return;

  const { result: present } = await withView(spec, (view, { scales = [], data = [] }) => {
    const marked = scales.filter((scale) => "range" in scale && isMarked(scale.range));
    if (marked.length > 0) return marked.flatMap(({ name }) => view.scale(name).domain() as unknown[]);
    // Facets with a scale each keep them out of reach, so look at the data.
    const rows: Row[] = data.flatMap(({ name }) => view.data(name));
    return encodings.flatMap(({ field }) => rows.map((row) => row[field as string] ?? []).flat());
  });
  const scale = methodScale([...new Set(present)]);
  for (const encoding of encodings) encoding.scale = scale;
}

/** Runs a spec, with nothing loaded from outside it, and hands the view to `use`. */
export async function withView<T>(
  spec: Row,
  use: (view: Vega.View, compiled: Vega.Spec) => T | Promise<T>,
): Promise<{ result: T; warnings: string[] }> {
  const [vega, { compile }] = await Promise.all([loadVega(), import("vega-lite")]);
  const warnings = new Set<string>();
  const errors: string[] = [];
  // Vega logs its errors and carries on.
  const logger = vega.logger(vega.Warn, undefined, (_method, level, parts: readonly unknown[]) => {
    const message = parts.map((part) => (part instanceof Error ? part.message : String(part))).join(" ");
    if (level === "ERROR") errors.push(message);
    else warnings.add(message);
  });
  const refuse = (address: string): Promise<never> => Promise.reject(new Error(`charts load nothing: ${address}`));
  const loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };

  // Vega writes into the rows that it is given.
  const compiled = compile(structuredClone(spec) as unknown as TopLevelSpec, { logger }).spec;
  // Jitter and bootstrapped intervals must repeat.
  vega.setRandom(vega.randomLCG(1));
  const view = new vega.View(vega.parse(compiled), { renderer: "none", loader, logger });
  try {
    await view.runAsync();
    if (errors.length > 0) throw new Error(errors[0]);
    return { result: await use(view, compiled), warnings: [...warnings] };
  } finally {
    view.finalize();
  }
}
