export { type Contender, knobs, settingsOf } from "./contenders.js";
export { cheapest, paretoFront, priced, speedupErrors, type Standing, standings, warmingErrors } from "./costs.js";
export { coverage, coverageByMachine, honesty, shortfalls } from "./coverage.js";
export { assistedSavings, bestThresholdWithHindsight, errorsByMachine } from "./comparisons.js";
export { conclude } from "./claims.js";
