import { expect, test, vi } from "vitest";
import { rememberedChunk, rereading } from "../../kernel-lib/base/remembered.js";

const MEGABYTE = 2 ** 20;
vi.mock("node:os", () => ({ cpus: () => ["one", "two"], totalmem: () => 2 ** 31 }));
vi.spyOn(process, "constrainedMemory").mockReturnValue(0);

const chunk = new Uint8Array(MEGABYTE);
/** How many of so many chunks are unpacked in two walks through them. */
function unpacked(name: string, chunks: number) {
  const read = vi.fn(() => chunk);
  for (let step = 0; step < 2 * chunks; step++) rememberedChunk(name + (step % chunks), read);
  return read.mock.calls.length;
}

test("work that rereads more than the cache holds gets a quarter of a core's memory, for its own time", () => {
  expect(unpacked("before", 200)).toBe(400);
  expect(rereading(200 * MEGABYTE, () => unpacked("fitting", 200))).toBe(200);
  expect(rereading(300 * MEGABYTE, () => unpacked("too many", 300))).toBe(600);
  expect(() => rereading(200 * MEGABYTE, () => JSON.parse(""))).toThrow();
  expect(unpacked("after", 200)).toBe(400);
});
