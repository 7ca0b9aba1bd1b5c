// A series is one program's rounds in one mode. Each has `instructions`, and MIPS: those of the `first` and
// `second` runs, `ours` in the round and, with a peer, `theirs`. Where a first run is timed by the wall-clock, each
// round has one of its own, and `firstByWall` and `theirsByWall`.
import { logAverage, median } from "simple-statistics";
import { formatSpread, ratioSpread } from "./spread.js";

/** The series of the programs' geometric means, taken within each round. */
export function meanSeries(allSeries) {
  return allSeries[0].map((speeds, round) =>
    Object.fromEntries(
      Object.keys(speeds).map((side) => [side, logAverage(allSeries.map((series) => series[round][side]))]),
    ),
  );
}

const column = (series, side) => series.map((speeds) => speeds[side]);

/** The spread of one of our speeds over the peer's, or undefined with no peer. */
export const overPeer = (series, side = "ours") =>
  "theirs" in series[0] ? ratioSpread(column(series, side), column(series, "theirs")) : undefined;

/** The same for the first run by the wall-clock, or undefined if that was not timed. */
export const overPeerByWall = (series) =>
  "theirsByWall" in series[0] ? ratioSpread(column(series, "firstByWall"), column(series, "theirsByWall")) : undefined;

export function speedRow(program, series) {
  const [ratio, byWall] = [overPeer(series), overPeerByWall(series)];
  return {
    program,
    "instructions (M)": series[0].instructions / 1e6,
    "our MIPS": median(column(series, "ours")),
    "peer's MIPS": ratio && median(column(series, "theirs")),
    ratio: ratio && formatSpread(ratio),
    "first run's MIPS": median(column(series, "first")),
    "first run's ratio": ratio && overPeer(series, "first").median.toFixed(2),
    ...(byWall && { "by wall-clock": formatSpread(byWall) }),
    "second run's ratio": ratio && overPeer(series, "second").median.toFixed(2),
  };
}
