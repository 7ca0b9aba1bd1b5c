// One worker's part of a recording that several make. It is removed as soon as the whole is stored.
import { thisWriter } from "../../base/draft-names.js";
import { startChecked } from "../../programs/start-checked.js";
import { withProcess } from "../../programs/start.js";
import type { Machine } from "../../timing/machine-type.js";
import { Board } from "../../timing/relay/board.js";
import { type Course, type Leg, runLeg } from "../../timing/relay/leg.js";
import { stretchBounds } from "../../timing/stack-recorder.js";
import { familyPrefix, keyOf, type Task } from "./task.js";
import { recordingTask, requireWholeLength, type WholeRun } from "./whole-run.js";

export interface Relay extends WholeRun, Course {
  machine: Machine;
  legs: number;
  board: Int32Array;
  /** Legs meet in other places each time, so no two relays may share a key. */
  id: string;
}

export interface StoredLeg {
  /** Absent if its turn never came. */
  timed?: Leg;
  /** The process that is to join it with the others. */
  writer: string;
}

export const legsOf = (relay: Relay): (Relay & { leg: number })[] =>
  Array.from({ length: relay.legs }, (_, leg) => ({ ...relay, leg }));

export const legTask: Task<Relay & { leg: number }, StoredLeg> = {
  name: "leg",
  identity: ({ id, leg }) => [id, leg],
  family: (input) => [keyOf(recordingTask, input)],
  compute(input, { spool, report }) {
    const { snapshot, instructions, legs } = input;
    const board = new Board(input.board, input.leg);
    // Each leg reports an equal share of the whole relay's progress.
    const perStretch = instructions / (stretchBounds(instructions).length - 1) / legs;
    const onBatch = (): void => report(board.timedStretches * perStretch);
    return withProcess(startChecked(snapshot), (process) => {
      const timed = runLeg(process, input, board, { spool, onBatch });
      if (timed && !timed.handover) requireWholeLength(input, process);
      return { timed, writer: thisWriter() };
    });
  },
};

export const isLegOf = (recordingKey: string, key: string): boolean =>
  key.startsWith(familyPrefix(legTask.name, [recordingKey]));
