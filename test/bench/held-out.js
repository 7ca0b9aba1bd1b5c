import { workloadNames } from "phaselab";
import { paperData } from "phaselab/papers";

const { developedOn } = paperData("shootout");

/** The bundled programs that neither `sweep` nor the assisted sampler was developed on. */
export const HELD_OUT = workloadNames("integer", "floating-point").filter((name) => !developedOn.includes(name));
