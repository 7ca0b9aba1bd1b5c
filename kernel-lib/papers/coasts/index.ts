export { criterion, fineIntervalOf, type Undone, undoneBy } from "./readings.js";
export { choosePoints, type Methods, type Selection, splits, tableIII, tableIIIInWords } from "./selections.js";
export { impliedPrices, speedupsByLength, speedupsByPrice, speedupsByProgram, timeLive } from "./speedups.js";
export { errorsOn, tableII } from "./errors.js";
export { tryReadings, type Variant, whatItTakes } from "./variants.js";
export { conclude } from "./claims.js";
