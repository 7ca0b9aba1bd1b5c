import type * as Vega from "vega";
import type { TopLevelSpec } from "vega-lite";
import type { Row } from "../rows.js";
import { schemes } from "./identity.js";
import { textWidth } from "./text-width.js";
import { theme } from "./theme.js";

/** Vega, with the documented parts that its type declarations leave out. */
type VegaModule = typeof Vega & {
  textMetrics: { width: typeof textWidth };
  randomLCG(seed: number): () => number;
  setRandom(random: () => number): void;
};

/** Vega has a top-level await, so a cell could not import the library if the library imported Vega statically. */
export async function loadVega(): Promise<VegaModule> {
  const vega = (await import("vega")) as unknown as VegaModule;
  vega.textMetrics.width = textWidth;
  for (const scheme of Object.keys(schemes)) vega.scheme(scheme, theme.range.category);
  return vega;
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

/** The rows of every stage of a spec's transforms. None if it cannot be run, which drawing it will report. */
export async function computedRows(spec: Row): Promise<Row[]> {
  try {
    const { result } = await withView(spec, (view, { data = [] }) => data.flatMap(({ name }) => view.data(name)));
    return result;
  } catch {
    return [];
  }
}
