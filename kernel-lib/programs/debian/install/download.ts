import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../../base/input-error.js";
import type { Workspace } from "./archive.js";

const MOST_TRIES = 5;
const LONGEST_WAIT_SECONDS = 600;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];

interface Failure {
  cause: string;
  /** Undefined if trying again would not help. */
  seconds: number | undefined;
}

/** The header holds seconds, or a date. */
function secondsIn(retryAfter: string | null): number | undefined {
  if (retryAfter === null) return undefined;
  const seconds = /^\d+$/.test(retryAfter) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, Math.ceil(seconds));
}

/** False if the server has no such file. If it is busy, or breaks off, it is asked again. */
export async function download(
  url: URL,
  path: string,
  headers: Record<string, string>,
  { signal, say }: Workspace,
): Promise<boolean> {
  async function tryOnce(backOff: number): Promise<boolean | Failure> {
    let hasAnswered = false;
    try {
      const response = await fetch(url, { signal, headers });
      const { ok, status, body } = response;
      hasAnswered = true;
      if (ok && body)
        return await pipeline(body as unknown as AsyncIterable<Uint8Array>, createWriteStream(path)).then(() => true);
      await body?.cancel();
      if (status === 404) return false;
      const seconds = secondsIn(response.headers.get("retry-after")) ?? backOff;
      return {
        cause: `the server answered ${status}`,
        seconds: PASSING_STATUSES.includes(status) ? seconds : undefined,
      };
    } catch (error) {
      signal.throwIfAborted();
      const { message, cause } = error as Error & { cause?: Error };
      return { cause: cause?.message || message, seconds: hasAnswered ? backOff : undefined };
    }
  }

  for (let tries = 1; ; tries++) {
    const outcome = await tryOnce(2 ** (tries - 1));
    if (typeof outcome === "boolean") return outcome;
    const { cause, seconds } = outcome;
    if (seconds === undefined || seconds > LONGEST_WAIT_SECONDS || tries === MOST_TRIES)
      throw new InputError(`${url}: cannot be downloaded (${cause}${seconds ? `, and asks for ${seconds} s` : ""})`);
    say(`${url}: ${cause}; trying again in ${seconds} s`);
    await sleep(1000 * seconds, undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}
