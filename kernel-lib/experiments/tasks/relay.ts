// The steps by which several workers make one recording. Their own results are removed as soon as it is stored.
import { startChecked } from "../../programs/start-checked.js";
import { withProcess } from "../../programs/start.js";
import { vanished } from "../../executors/job.js";
import type { Machine } from "../../timing/machine-type.js";
import { Board } from "../../timing/relay/board.js";
import { joinedRecording, joinedStack } from "../../timing/relay/join.js";
import { type Course, type Leg, runLeg } from "../../timing/relay/leg.js";
import { stretchBounds } from "../../timing/stack-recorder.js";
import { cpiStackTask } from "./cpi-stack.js";
import { familyPrefix, keyOf, type Task, titleOf } from "./task.js";
import { recordingTask, requireWholeLength, type WholeRun } from "./whole-run.js";

export interface Relay extends WholeRun, Course {
  machine: Machine;
  legs: number;
  board: Int32Array;
  /** Legs meet in other places each time, so no two relays may share a key. */
  id: string;
}

export const legsOf = (relay: Relay): (Relay & { leg: number })[] =>
  Array.from({ length: relay.legs }, (_, leg) => ({ ...relay, leg }));

export const legTask: Task<Relay & { leg: number }, { timed?: Leg }> = {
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
      return { timed };
    });
  },
};

export const isLegOf = (recordingKey: string, key: string): boolean =>
  key.startsWith(familyPrefix(legTask.name, [recordingKey]));

/** Stores the recording, unless the store has it, and the CPI stack if the legs have kept accounts. */
export const joinTask: Task<Relay, true> = {
  name: "join",
  identity: ({ id }) => [id],
  compute(relay, { store, report }) {
    const stored = legsOf(relay).map(
      (leg) => store.read(keyOf(legTask, leg)) ?? vanished(titleOf(legTask, leg), store),
    );
    const legs = stored.map((result) => (result as { timed?: Leg }).timed);
    const key = keyOf(recordingTask, relay);
    if (!store.isSound(key))
      store.writeFrom(key, (spool) => joinedRecording(legs, relay, spool, (done) => report(done * relay.instructions)));
    if (relay.keepsAccounts) store.write(keyOf(cpiStackTask, relay), joinedStack(legs, relay));
    return true;
  },
};
