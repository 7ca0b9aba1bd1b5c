// Either kind of recording, behind one way of reading it.
import type { Counters } from "./counters.js";
import { RecordingReader } from "./recording-reader.js";
import { type Recording, unitCount } from "./recording.js";
import { ThinnedReader } from "./thinned/reader.js";
import type { ThinnedRecording } from "./thinned/recording.js";
import { type Refusal, standIn } from "./thinned/stand-in.js";

const thinnedReaders: WeakMap<Recording, ThinnedReader> = new WeakMap();

/** A recording that has only what was kept, and refuses the rest. */
export function thinnedRecording(kept: ThinnedRecording, refuse: Refusal): Recording {
  const recording = standIn<Recording>({ instructions: kept.instructions }, ["cycles", "robCycles", "events"], (name) =>
    refuse(`the ${name} of every unit`),
  );
  thinnedReaders.set(recording, new ThinnedReader(kept, refuse));
  return recording;
}

export const readerOf = (recording: Recording): RecordingReader | ThinnedReader =>
  thinnedReaders.get(recording) ?? new RecordingReader(recording);

/** The counters of the units from `firstUnit` up to but not including `endUnit`; by default, of the whole run. */
export function totals(recording: Recording, firstUnit: number = 0, endUnit: number = Infinity): Counters {
  return readerOf(recording).totals(firstUnit, Math.min(endUnit, unitCount(recording.instructions)));
}
