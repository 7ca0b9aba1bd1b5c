export { type OptionsFor, optionsMaker } from "./options.js";
export { correlations, intervalSizes, scvCourses, truths, unitsByEquation4 } from "./variability.js";
export { compare, errorGaps, type Comparison, judgedRuns, summary } from "./comparison.js";
export { byLength, meansOf, type Means } from "./means.js";
export { headline, type Headline } from "./headline.js";
export { conclude } from "./claims.js";
