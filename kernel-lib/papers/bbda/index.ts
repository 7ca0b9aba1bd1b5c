export { analyse, type Analysis, METRICS, trueMetrics } from "./analysis.js";
export { metricCourses, panels, signal } from "./drawing.js";
export { durationGraphs, fourierPeaks, ipcPeriods, metricPeriods, millions, periods, spectrum } from "./periods.js";
export {
  afterInitialisation,
  chosenWindows,
  errorsByMatch,
  whatItTakes,
  windowErrors,
  windowMeans,
  WINDOWS,
} from "./windows.js";
export { conclude } from "./claims.js";
