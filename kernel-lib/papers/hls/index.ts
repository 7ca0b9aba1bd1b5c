export { type Programs, programsFor, type Undone, undoneBy } from "./programs.js";
export { calibrate, calibrationGains, graphChanges, type GraphChanges, type Variation, vary } from "./original.js";
export { otherRegressions, regressions } from "./regressions.js";
export { againstWriteBacks, anyOrder, ladderMeans, streamLoops, thinningErrors, whatItTakes } from "./ladder.js";
export { tableOfBlocks, tableOfStorage } from "./sizes.js";
export { designRanking } from "./ranking.js";
export { conclude } from "./claims.js";
