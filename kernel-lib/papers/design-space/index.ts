export { checkAgainstFullRuns, type Checked, evenlySpaced, intervalChecks } from "./checks.js";
export { bbdaWindows, pairsOfDesigns, ranking, reversals } from "./order.js";
export { leadInWords, timesByDesigns } from "./times.js";
export { conclude, winner } from "./claims.js";
