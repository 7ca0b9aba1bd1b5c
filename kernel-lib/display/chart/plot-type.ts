import type { TableData } from "../rows.js";
import type { Channel } from "./channels.js";
import type { MARK_NAMES } from "./vocabulary.js";

/** Lets the compiler offer some values and still take any: a name in a variable is only a `string`. Drawing checks it. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `unknown` would swallow what is offered
type Offering<Offered> = Offered | {} | null;

type MarkName = (typeof MARK_NAMES)[number];

/** A mark with properties of its own, such as `{ type: "line", point: true }`. */
interface StyledMark {
  /** The mark's name. */
  type: MarkName;
  [property: string]: unknown;
}

/** A column's name, what `amount`, `percentage` or `category` gives, or any definition of Vega-Lite's. */
type Encoded = Offering<string | Channel>;

/** A Vega-Lite spec, written flat: see `plot`. Vega-Lite's other properties and channels work too. */
export interface Plot {
  /** The rows: an array of objects, or an Arquero table. */
  data?: Offering<TableData>;
  /** The heading: text, or `{ text, subtitle }`. */
  title?: Offering<string>;
  /** What each row is drawn as: a name such as "line", or `{ type: "line", point: true }`. */
  mark?: Offering<MarkName | StyledMark>;
  /** The layers. Each is a mark, or a plot of its own. */
  marks?: readonly Offering<MarkName | StyledMark | Plot>[];
  /** The horizontal axis: a column's name, or `amount(…)`, `percentage(…)` or `category(…)`. */
  x?: Encoded;
  /** The vertical axis: a column's name, or `amount(…)`, `percentage(…)` or `category(…)`. */
  y?: Encoded;
  /** The column at which a bar, rule or area that starts at `x` ends. */
  x2?: Encoded;
  /** The column at which a bar, rule or area that starts at `y` ends. */
  y2?: Encoded;
  /** The column whose values stand side by side within each category of `x`. */
  xOffset?: Encoded;
  /** The column whose values stand side by side within each category of `y`. */
  yOffset?: Encoded;
  /** The column that gives the colour, or `methodColor()` or `programColor()`. */
  color?: Encoded;
  /** The column that gives the colour of a mark's inside. */
  fill?: Encoded;
  /** The column that gives the colour of a mark's outline. */
  stroke?: Encoded;
  /** The column that gives a point's shape. */
  shape?: Encoded;
  /** The column that gives a point's area, or one number for all. */
  size?: Encoded;
  /** The column that gives the opacity, or one number from 0 to 1 for all. */
  opacity?: Encoded;
  /** The column that gives a line's dashes. */
  strokeDash?: Encoded;
  /** The column that gives a line's width, or one number for all. */
  strokeWidth?: Encoded;
  /** The column that gives the angle of an "arc", as in a pie. */
  theta?: Encoded;
  /** The column that a "text" mark prints. */
  text?: Encoded;
  /** The column whose values each get a line of their own, in one colour. */
  detail?: Encoded;
  /** The column by which a line's points are joined, or bars are stacked. */
  order?: Encoded;
  /** What pointing at a mark shows: a column, or a list of them. */
  tooltip?: Encoded;
  /** The column whose values each get a row of panels. */
  row?: Encoded;
  /** The column whose values each get a column of panels. */
  column?: Encoded;
  /** The column whose values each get a panel, in rows of `columns` panels. */
  facet?: Encoded;
  /** Of a panel, in pixels, or `{ step }` for each category. */
  width?: Offering<number | { step: number }>;
  /** Of a panel, in pixels, or `{ step }` for each category. */
  height?: Offering<number | { step: number }>;
  /** Vega-Lite's steps to apply to the rows first, such as `[{ filter: "datum.cpi > 1" }]`. */
  transform?: Offering<readonly object[]>;
  /** Which scales the panels or layers do not share, such as `{ scale: { y: "independent" } }`. */
  resolve?: Offering<object>;
  [property: string]: unknown;
}
