import { Matrix, solve } from "ml-matrix";
import { mean } from "simple-statistics";
import { RecursiveRidge } from "./ridge.js";

/** Predicts the next value of a series. It needs to have seen as many values as its order. */
export interface Forecaster {
  observe(value: number): void;
  predict(): number;
}

/**
 * Regresses each value on an intercept, the `order` values before it and, if asked, their products in pairs. The penalty
 * pulls the fit toward a plain average of those values, which is also the forecast before there is anything to fit.
 */
export function ridgeForecaster(order: number, interactions: boolean, penalty: number): Forecaster {
  const features = new Float64Array(1 + order + (interactions ? (order * (order - 1)) / 2 : 0)).fill(1);
  const featuresOf = (lags: readonly number[]): Float64Array => {
    let next = 1;
    for (const lag of lags) features[next++] = lag;
    for (let first = 0; interactions && first < order; first++) {
      for (let second = first + 1; second < order; second++) features[next++] = lags[first] * lags[second];
    }
    return features;
  };
  const average = Array.from(features, (_, index) => (index >= 1 && index <= order ? 1 / order : 0));
  const model = new RecursiveRidge(average, penalty);
  let recent: number[] = [];
  return {
    observe(value) {
      if (recent.length === order) model.observe(featuresOf(recent), value);
      recent = [value, ...recent].slice(0, order);
    },
    predict: () => model.predict(featuresOf(recent)),
  };
}

/** The classical linear fit, from the autocovariances of everything seen so far. */
export function yuleWalkerForecaster(order: number): Forecaster {
  const series: number[] = [];
  return {
    observe: (value) => void series.push(value),
    predict() {
      const centre = mean(series);
      const deviations = series.map((value) => value - centre);
      const covariances = Array.from({ length: order + 1 }, (_, lag) => laggedProduct(deviations, lag));
      if (covariances[0] === 0) return centre;
      const lags = Array.from({ length: order }, (_, lag) => lag);
      const toeplitz = lags.map((row) => lags.map((column) => covariances[Math.abs(row - column)]));
      const weights = solve(new Matrix(toeplitz), Matrix.columnVector(covariances.slice(1))).to1DArray();
      return weights.reduce((sum, weight, lag) => sum + weight * deviations[series.length - 1 - lag], centre);
    },
  };
}

function laggedProduct(values: readonly number[], lag: number): number {
  let sum = 0;
  for (let index = lag; index < values.length; index++) sum += values[index] * values[index - lag];
  return sum;
}
