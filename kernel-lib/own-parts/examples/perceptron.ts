import { predictor } from "../define.js"; // In a copy of your own: from "phaselab/parts".

/**
 * After Jiménez and Lin, "Dynamic branch prediction with perceptrons", 2001. Each branch has a weight for each of the
 * latest outcomes, and is predicted taken unless their weighted sum is negative. The defaults take about 4 KB.
 */
export const perceptron = predictor(
  "perceptron",
  { entries: 163, historyBits: 24, weightBits: 8 },
  ({ entries, historyBits, weightBits }) => {
    // The first input is always 1, so its weight is the branch's bias. The others are 1 for taken and -1 for not.
    const inputs = new Int8Array(1 + historyBits).fill(-1).fill(1, 0, 1);
    const weights = new Int32Array(entries * inputs.length);
    const heaviest = 2 ** (weightBits - 1) - 1;
    const threshold = Math.floor(1.93 * historyBits + 14);
    const counters = { trainings: 0 };
    const rowOf = (pc: number): number => ((pc >>> 1) % entries) * inputs.length;
    let output = 0;

    function weightedSum(row: number): number {
      let sum = 0;
      for (let input = 0; input < inputs.length; input++) sum += weights[row + input] * inputs[input];
      return sum;
    }

    function train(row: number, outcome: number): void {
      counters.trainings++;
      for (let input = 0; input < inputs.length; input++) {
        const moved = weights[row + input] + outcome * inputs[input];
        weights[row + input] = Math.max(-heaviest - 1, Math.min(heaviest, moved));
      }
    }

    return {
      predict(pc) {
        output = weightedSum(rowOf(pc));
        return output >= 0;
      },
      update(pc, taken) {
        const outcome = taken ? 1 : -1;
        if (output >= 0 !== taken || Math.abs(output) <= threshold) train(rowOf(pc), outcome);
        inputs.copyWithin(2, 1);
        inputs[1] = outcome;
      },
      counters,
      storageBits: weights.length * weightBits + historyBits,
    };
  },
);
