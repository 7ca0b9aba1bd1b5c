export { gatherProfiles, lengthsFor, type Lengths, undoneBy } from "./lengths.js";
export { detectionCurves, drift, kneesByProgram, pairsOfPeriods, phasesByThreshold } from "./threshold.js";
export { atWork, ipcAtStart, ipcOverTime, type PgssAtWork, whereSamplesGo } from "./courses.js";
export { best, evenSamples, search, settingName, standings, tryOut } from "./contest.js";
export { savingByLength, savings } from "./savings.js";
export { publishedTimes, takeTimes, TIMED_PROGRAMS, type Times } from "./times.js";
export { conclude, whatItTakes } from "./claims.js";
