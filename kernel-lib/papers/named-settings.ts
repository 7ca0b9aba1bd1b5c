import type { TrialSetting } from "../experiments/trials/trial-setting.js";

/** A setting for `trials`, with what a table calls its method and its options. */
export interface NamedSetting extends TrialSetting {
  name: string;
  setting: string;
}

/**
 * A setting of one method for each of these sets of options, with the options that all share.
 *
 * @example namedSettings("PGSS", "pgss", [{ threshold: 0.05 }, { threshold: 0.1 }], ({ threshold }) => `${threshold}π`)
 */
export function namedSettings<Options extends Record<string, unknown>>(
  name: string,
  method: string,
  varied: readonly Options[],
  label: (options: Options) => string,
  shared: Record<string, unknown> = {},
): NamedSetting[] {
  return varied.map((options) => ({ name, method, setting: label(options), options: { ...options, ...shared } }));
}
