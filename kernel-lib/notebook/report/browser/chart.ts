import { withSetting } from "../../../display/chart/setting.js";
import type { Tooltip } from "../../../display/chart/tooltips.js";
import type { Row } from "../../../display/rows.js";
import { disableControls, labelSliders, readControls } from "./controls.js";
import { LiveView } from "./live-view.js";
import { unpack } from "./unpack.js";

/** Charts are drawn one at a time, as Vega's random numbers are global. */
let queue: Promise<void> = Promise.resolve();

/** At this share of its size, a chart's smallest text has eight pixels. */
const LEAST_SHARE = 0.8;

/** A figure of the page. It shows its stored picture, until and unless a live view has been drawn. */
export class Chart {
  readonly name: string;
  isStarted: boolean = false;
  private isWaiting: boolean = false;
  private live?: LiveView;
  /** What that was laid out for; undefined if it has the chart's own width. */
  private fittedTo?: number;
  private readonly stage: HTMLElement = document.createElement("div");
  private readonly stored: SVGSVGElement | null;
  private storedTooltips: Tooltip[];
  /** The figure that carries the data: this one, or the one that a headline repeats. */
  private readonly original: HTMLElement;

  constructor(readonly figure: HTMLElement) {
    this.name = figure.dataset.chart ?? "";
    this.original = document.getElementById(`chart-${this.name}`) ?? figure;
    this.stored = figure.querySelector("svg");
    this.storedTooltips = Array.from(figure.querySelectorAll(".tooltips rect"), takeTitle);
    this.stage.className = "live";
  }

  /** The picture that is on the screen. */
  get svg(): SVGSVGElement | null {
    return this.live ? this.stage.querySelector("svg") : this.stored;
  }

  get tooltips(): Tooltip[] {
    return this.live?.tooltips ?? this.storedTooltips;
  }

  /** With its controls as the reader has set them. */
  async spec(): Promise<Row> {
    const stored = await unpack<Row>(this.original.querySelector("a.spec")?.getAttribute("href") ?? "");
    return withSetting(stored, readControls(this.figure));
  }

  /** What is shown, as the text of an SVG file. */
  async svgText(): Promise<string> {
    await this.update();
    if (this.live) return this.live.view.toSVG();
    const copy = this.stored?.cloneNode(true) as Element;
    copy.querySelector(".tooltips")?.remove();
    return new XMLSerializer().serializeToString(copy);
  }

  /** Starts the chart, or brings it into line with its controls. Changes that come faster than drawing are merged. */
  update(): Promise<void> {
    labelSliders(this.figure);
    this.isStarted = true;
    if (this.isWaiting) return queue;
    this.isWaiting = true;
    this.figure.ariaBusy = "true";
    queue = queue.then(async () => {
      // Lets the browser paint, and take the reader's next move.
      await new Promise((resolve) => setTimeout(resolve));
      this.isWaiting = false;
      await this.draw().catch((error: unknown) => this.giveUp(error));
      this.figure.ariaBusy = String(this.isWaiting);
    });
    return queue;
  }

  private async draw(): Promise<void> {
    const packed = this.original.dataset.tooltips;
    if (packed) this.storedTooltips = await unpack(packed);
    const room = this.roomIfTooLittle();
    if (room !== this.fittedTo) this.showStored();
    this.fittedTo = room;
    if (!("live" in this.figure.dataset) && room === undefined) return;
    const live = this.live ?? (await LiveView.of(await this.spec(), this.stage, room));
    await live.draw(readControls(this.figure));
    if (this.live) return;
    this.live = live;
    Object.assign(this.stage, { role: "img", ariaLabel: this.stored?.ariaLabel });
    this.stored?.before(this.stage);
  }

  /** The width that there is, if shrinking the chart to that would make its text hard to read. */
  private roomIfTooLittle(): number | undefined {
    const room = this.figure.clientWidth;
    const isCramped = room < LEAST_SHARE * Number(this.stored?.getAttribute("width"));
    return "wide" in this.figure.dataset && room > 0 && isCramped ? room : undefined;
  }

  private showStored(): void {
    this.live?.view.finalize();
    this.live = undefined;
    this.stage.remove();
  }

  private giveUp(error: unknown): void {
    console.warn(`The chart "${this.name}" stays as it was stored.`, error);
    this.showStored();
    delete this.figure.dataset.live;
    delete this.figure.dataset.wide;
    disableControls(this.figure);
  }
}

/** Reads a hotspot, and removes its title, which would show too, a second later. */
function takeTitle(hotspot: Element): Tooltip {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(hotspot.getAttribute(name)));
  const text = hotspot.textContent ?? "";
  hotspot.replaceChildren();
  hotspot.ariaLabel = text;
  return { x, y, width, height, text };
}
