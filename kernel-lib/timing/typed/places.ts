// Where a part was typed is no part of it: moving it, or running its cell again, must change no key. So a worker names
// a line by the part's code, and the thread that defined the part turns that into a file and a line.
import { sha256 } from "../../base/hash.js";

export interface Place {
  file: string;
  line: number;
}

const starts: Map<string, Place> = new Map();

/** The file name under which a part's code runs. */
export const scriptNameOf = (code: string): string => `part-${sha256(code).slice(0, 12)}`;

export function noteStart(code: string, start: Place): void {
  starts.set(scriptNameOf(code), start);
}

export const placeText = ({ file, line }: Place): string => `${file}, line ${line}`;

/** The places in an error's stack, from the innermost. */
export function framesOf(error: unknown): Place[] {
  const frames = String((error as Error | undefined)?.stack).matchAll(/^ +at (?:.*? \()?(.+):(\d+):\d+\)?$/gm);
  return Array.from(frames, ([, file, line]) => ({ file, line: Number(line) }));
}

/** The message, with the user's own file and line wherever this thread knows them. */
export function withOwnPlaces(message: string): string {
  return message.replace(/(part-[0-9a-f]{12}), line (\d+)/g, (unchanged, script: string, line: string) => {
    const start = starts.get(script);
    return start ? placeText({ file: start.file, line: start.line + Number(line) - 1 }) : unchanged;
  });
}
