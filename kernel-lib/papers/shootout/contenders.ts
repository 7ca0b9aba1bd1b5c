import type { Method } from "../../experiments/trials/trial-setting.js";
import type { Trial } from "../../experiments/trials/trials.js";

/** A method, with the option that trades its cost for accuracy. */
export interface Contender {
  name: string;
  /** A bundled method's name, or a method of your own. */
  method: string | Method;
  knob: string;
  /** From the cheapest up. */
  values: number[];
  /** Its other options. */
  fixed?: object;
}

export interface KnobSetting {
  name: string;
  method: string | Method;
  /** Which of the values it has, from 0. */
  step: number;
  setting: string;
  options: Record<string, unknown>;
}

export type NamedTrial = Trial & { name: string };

const written = (value: number): string => value.toLocaleString("en-US");

/** A setting for `trials` at each value of each contender's knob. */
export function settingsOf(contenders: readonly Contender[]): KnobSetting[] {
  return contenders.flatMap(({ name, method, knob, values, fixed }) =>
    values.map((value, step) => ({
      name,
      method,
      step,
      setting: `${knob} ${written(value)}`,
      options: { ...fixed, [knob]: value },
    })),
  );
}

/** The contenders, as rows for a table. */
export function knobs(contenders: readonly Contender[]): { method: string; knob: string; settings: string }[] {
  return contenders.map(({ name, knob, values }) => ({ method: name, knob, settings: values.map(written).join("; ") }));
}
