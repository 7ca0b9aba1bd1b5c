const VARIABLE = "PHASELAB_FOLLOW";

/**
 * In Jupyter, makes every cell that is out of date follow a change by itself, and redraws its outputs. Without this they
 * are marked, and recomputed only when a cell that you run needs them.
 *
 * @example followChanges(); // and followChanges(false) to stop
 */
export function followChanges(follow: boolean = true): void {
  process.env[VARIABLE] = follow ? "1" : "0";
}

export function isFollowing(): boolean {
  return process.env[VARIABLE] === "1";
}

/** For a kernel that follows from its start. */
export const followingEnvironment: Record<string, string> = { [VARIABLE]: "1" };
