/** The clock of every wait here, in seconds. */
export const now = (): number => performance.now() / 1000;

/**
 * Says when something repeated is due: at first, and then after a tenth of the time so far, within the bounds. Short
 * work is then prompt, and long work is light on the controller and the file server that everyone shares.
 */
export function pacer(leastSeconds: number, mostSeconds: number): () => boolean {
  const start = now();
  let due = start;
  return () => {
    if (now() < due) return false;
    due = now() + Math.min(Math.max((now() - start) / 10, leastSeconds), mostSeconds);
    return true;
  };
}
