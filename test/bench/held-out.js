import { workloadNames } from "phaselab";
import { paperData } from "phaselab/papers";

const { developedOn } = paperData("shootout");

/** The bundled programs that neither `sweep` nor the assisted sampler was developed on. */
export const HELD_OUT = workloadNames("integer", "floating-point").filter((name) => !developedOn.includes(name));

const TUNED_ON = ["debian/gzip", "debian/gcc", "debian/soplex"];

/** The Debian programs that the simulator's speed was not tuned on. */
export const UNTUNED = workloadNames("debian").filter((name) => !TUNED_ON.includes(name));
