// What is left of a recording once it is thinned, and how it is made.
import { LongArray } from "../../base/long-array.js";
import { partsOf } from "../../base/on-demand.js";
import { EVENT_NAMES } from "../counters.js";
import { RecordingReader } from "../recording-reader.js";
import { type Recording, SPAN, type SpanSums, unitCount } from "../recording.js";
import { gridUnit, placesBefore } from "./grid.js";

export const OTHER_COUNTERS = ["robCycles", ...EVENT_NAMES] as const;

export type Counts = Uint32Array | Float64Array;

/** How much of a recording to keep. */
export interface RecordingDetail {
  /** The cycles of every so-manieth unit, and with them what an SCV needs. By default, of none. */
  grid?: number;
  /** Units in each sum of cycles: a span, or a whole part of one. */
  stride: number;
}

export interface ThinnedRecording extends RecordingDetail {
  instructions: number;
  cycleSums: Counts;
  /** For each span. */
  counters: Record<(typeof OTHER_COUNTERS)[number], Counts>;
  squares?: Float64Array;
  gridCycles?: Counts;
  /** The cycles of each of the last units, where a sample may have to leave the grid and a span is short. */
  tail: Counts;
}

function narrowed(length: number, valueAt: (index: number) => number): Counts {
  const values = Float64Array.from({ length }, (_, index) => valueAt(index));
  return values.every((value) => value < 2 ** 32) ? Uint32Array.from(values) : values;
}

export function thinRecording(recording: Recording, { grid, stride }: RecordingDetail): ThinnedRecording {
  const reader = new RecordingReader(recording);
  const units = unitCount(recording.instructions);
  const spans = partsOf<Recording, SpanSums>(recording).coarse as SpanSums;
  const sumsOf = (name: keyof Omit<SpanSums, "robCarries">): Float64Array => LongArray.of(spans[name]).whole();
  const cyclesOf = (unit: number): number => reader.cycles(unit, unit + 1);
  const tailLength = Math.min(units, SPAN);
  const counters = OTHER_COUNTERS.map((name) => {
    const sums = sumsOf(name);
    return [name, narrowed(sums.length, (span) => sums[span])];
  });
  return {
    instructions: recording.instructions,
    stride,
    cycleSums: narrowed(Math.ceil(units / stride), (index) =>
      reader.cycles(index * stride, Math.min(units, (index + 1) * stride)),
    ),
    counters: Object.fromEntries(counters),
    tail: narrowed(tailLength, (index) => cyclesOf(units - tailLength + index)),
    ...(grid !== undefined && {
      grid,
      gridCycles: narrowed(placesBefore(units, grid), (place) => cyclesOf(gridUnit(place, grid))),
      squares: sumsOf("squares"),
    }),
  };
}
