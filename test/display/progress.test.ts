import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { progressBar } from "../../kernel-lib/entry-points/charts.js";

const { isTTY } = process.stderr;
const at = (done, finished = false) => ({
  label: "lz",
  done,
  total: 100,
  secondsLeft: done ? 100 - done : null,
  finished,
});
let written;

beforeEach(() => {
  written = [];
  vi.useFakeTimers();
  vi.spyOn(process.stderr, "write").mockImplementation((text) => written.push(text) > 0);
});

afterEach(() => {
  process.stderr.isTTY = isTTY;
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test("a log gets an occasional line, and the next job starts afresh", () => {
  process.stderr.isTTY = false;
  const bar = progressBar();
  for (let done = 0; done < 25; done++) {
    bar(at(done));
    vi.advanceTimersByTime(1000);
  }
  bar(at(100, true));
  bar(at(0));
  expect(written).toEqual(["lz: 0%\n", "lz: 10%, 2 min left\n", "lz: 20%, 80 s left\n", "lz: done\n", "lz: 0%\n"]);
});

test("a terminal gets one line, rewritten and at last erased", () => {
  process.stderr.isTTY = true;
  const bar = progressBar();
  [at(50), at(51), at(100, true)].forEach(bar);
  expect(written).toEqual(["\r\x1b[K[##########          ] lz: 50%, 50 s left", "\r\x1b[K"]);
});

test("a job that is over at once shows nothing", () => {
  progressBar()(at(100, true));
  expect(written).toEqual([]);
});
