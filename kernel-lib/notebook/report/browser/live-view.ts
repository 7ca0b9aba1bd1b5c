import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import { fitToWidth } from "../../../display/chart/fit.js";
import { type Scene, sceneOf } from "../../../display/chart/scene.js";
import { textWidth } from "../../../display/chart/text-width.js";
import { type Tooltip, tooltipsOf, withTooltips } from "../../../display/chart/tooltips.js";
import type { Row } from "../../../display/rows.js";

declare const vega: typeof Vega & {
  textMetrics: { width: typeof textWidth };
  randomLCG(seed: number): () => number;
  setRandom(random: () => number): void;
};
declare const vegaLite: typeof VegaLite;
declare const vegaInterpreter: { expressionInterpreter: unknown };

/** A chart that Vega draws in the page, laid out by the same rules as the stored picture. */
export class LiveView {
  readonly view: Vega.View;
  /** Vega logs its errors and carries on. */
  private readonly errors: unknown[] = [];
  private found?: Tooltip[];

  /** If there is only so much `room`, in pixels, the chart is laid out again for that. */
  static async of(spec: Row, container: HTMLElement, room?: number): Promise<LiveView> {
    const measure = async (tried: Row): Promise<Scene> => {
      const trial = new LiveView(tried);
      await trial.draw(new Map());
      trial.view.finalize();
      return sceneOf(trial.view);
    };
    return new LiveView(room === undefined ? spec : (await fitToWidth(spec, room, measure)).spec, container);
  }

  private constructor(spec: Row, container?: HTMLElement) {
    vega.textMetrics.width = textWidth;
    const logger = vega.logger(vega.Error, undefined, (_method, _level, parts: readonly unknown[]) => {
      this.errors.push(parts[0]);
    });
    const refuse = (address: string): Promise<never> => Promise.reject(new Error(`charts load nothing: ${address}`));
    const loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };
    const compiled = vegaLite.compile(withTooltips(spec) as unknown as VegaLite.TopLevelSpec, { logger }).spec;
    // The page has its own controls and tooltips.
    for (const signal of compiled.signals ?? []) if ("bind" in signal) delete signal.bind;
    const renderer = container ? ("svg" as const) : ("none" as const);
    const options = { renderer, container, loader, logger, tooltip: (): void => {} };
    // Interpreted, as the page's policy refuses code that is made from text.
    const runtime = vega.parse(compiled, undefined, { ast: true });
    this.view = new vega.View(runtime, { ...options, expr: vegaInterpreter.expressionInterpreter });
    // A legend or a scale that is bound changes the chart too, and does so through a signal.
    for (const { name } of compiled.signals ?? [])
      if (name !== "unit") this.view.addSignalListener(name, () => (this.found = undefined));
  }

  get tooltips(): Tooltip[] {
    return (this.found ??= tooltipsOf(this.view));
  }

  async draw(signals: ReadonlyMap<string, unknown>): Promise<void> {
    for (const [name, value] of signals) this.view.signal(name, value);
    vega.setRandom(vega.randomLCG(1));
    // Other rows can bring longer labels.
    await this.view.resize().runAsync();
    this.found = undefined;
    if (this.errors.length > 0) throw this.errors[0];
  }
}
