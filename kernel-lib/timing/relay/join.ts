import type { Spool } from "../../base/spool.js";
import { EVENT_NAMES } from "../../model/counters.js";
import type { StackRecording } from "../../model/cpi-stack.js";
import { RecordingReader } from "../../model/recording-reader.js";
import { RecordingWriter } from "../../model/recording-writer.js";
import type { Recording } from "../../model/recording.js";
import { type AccountedStretch, stackOf, stretchBounds } from "../stack-recorder.js";
import type { Course, Leg } from "./leg.js";

/** The stretches from `start` up to `end`, for which a leg is known to be right. */
interface Share {
  leg: Leg;
  start: number;
  end: number;
}

/** Follows the handovers from the first leg on. */
function sharesOf(legs: readonly (Leg | undefined)[], stretches: number): Share[] {
  const shares: Share[] = [];
  for (let [next, start] = [0, 0]; start < stretches;) {
    const leg = legs[next] as Leg;
    const { place: end, to } = leg.handover ?? { place: stretches, to: next };
    shares.push({ leg, start, end });
    [next, start] = [to, end];
  }
  return shares;
}

/** The recording that one core would have made. `afterStretch` is told what share of it is done. */
export function joinedRecording(
  legs: readonly (Leg | undefined)[],
  { instructions }: Course,
  spool: Spool,
  afterStretch?: (share: number) => void,
): Recording {
  const bounds = stretchBounds(instructions);
  const shares = sharesOf(legs, bounds.length - 1);
  const writer = new RecordingWriter(spool);
  for (const { leg, start, end } of shares) {
    const reader = new RecordingReader(leg.recording);
    const skipped = bounds[leg.first];
    for (let stretch = start; stretch < end; stretch++) {
      for (let unit = bounds[stretch] - skipped; unit < bounds[stretch + 1] - skipped; unit++) {
        const counters = reader.totals(unit, unit + 1);
        const events = EVENT_NAMES.map((name) => counters[name]);
        writer.add(counters.instructions, counters.cycles, counters.robCycles, events);
      }
      afterStretch?.(stretch / bounds.length);
    }
  }
  // The last leg's typed parts have seen the whole run.
  return writer.finish(shares[shares.length - 1].leg.recording.parts);
}

/** The same for the CPI stack, of legs that have kept accounts. */
export function joinedStack(legs: readonly (Leg | undefined)[], { instructions, machine }: Course): StackRecording {
  const bounds = stretchBounds(instructions);
  const stretches: AccountedStretch[] = [];
  for (const { leg, start, end } of sharesOf(legs, bounds.length - 1)) {
    const reader = new RecordingReader(leg.recording);
    const skipped = bounds[leg.first];
    for (let stretch = start; stretch < end; stretch++) {
      const { instructions, cycles } = reader.totals(bounds[stretch] - skipped, bounds[stretch + 1] - skipped);
      stretches.push({ instructions, cycles, ...leg.accounts[stretch - leg.first] });
    }
  }
  return stackOf(stretches, machine);
}
