// Vega-Lite's words. A test holds these lists to its schema.

export const MARK_NAMES = [
  "line",
  "point",
  "bar",
  "area",
  "rect",
  "rule",
  "text",
  "tick",
  "circle",
  "square",
  "arc",
  "trail",
  "image",
  "geoshape",
  "boxplot",
  "errorbar",
  "errorband",
] as const;

export const FACETS: readonly string[] = ["row", "column", "facet"];

/** All but the facets, and `description`, which is also a property of a view. */
export const CHANNELS: readonly string[] = [
  ...["x", "y", "x2", "y2", "xOffset", "yOffset", "xError", "xError2", "yError", "yError2"],
  ...["theta", "theta2", "radius", "radius2", "latitude", "latitude2", "longitude", "longitude2"],
  ...["color", "fill", "stroke", "opacity", "fillOpacity", "strokeOpacity", "strokeWidth", "strokeDash"],
  ...["shape", "size", "angle", "text", "detail", "order", "tooltip", "href", "url", "key", "time"],
];

export const VIEW_PROPERTIES: readonly string[] = [
  ...["data", "title", "mark", "encoding", "transform", "width", "height", "name", "description", "params"],
  ...["layer", "concat", "hconcat", "vconcat", "facet", "repeat", "spec", "columns", "resolve"],
  ...["align", "bounds", "center", "spacing", "projection", "view"],
  ...["$schema", "autosize", "background", "config", "datasets", "padding", "usermeta"],
];

/** Of the hundred or so that a mark can have, those whose slips are looked for. */
export const COMMON_MARK_PROPERTIES: readonly string[] = [
  ...["type", "color", "opacity", "size", "shape", "filled", "point"],
  ...["stroke", "strokeWidth", "strokeDash", "interpolate", "tooltip"],
];
