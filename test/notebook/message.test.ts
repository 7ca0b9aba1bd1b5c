import { expect, test } from "vitest";
import { decodeMessage, encodeRequest } from "../../kernel-lib/notebook/kernel/message.js";

test("a message counts only if it is whole and signed with the session's key", () => {
  const session = { id: "s", key: "right" };
  const frames = ["topic", ...encodeRequest(session, "stream", { text: "é" }).frames].map((frame) =>
    Buffer.from(frame),
  );
  expect(decodeMessage(session, frames)).toEqual({ type: "stream", content: { text: "é" } });
  expect(decodeMessage({ ...session, key: "wrong" }, frames)).toBeUndefined();
  expect(decodeMessage(session, frames.with(-1, Buffer.from("{}")))).toBeUndefined();
  expect(decodeMessage(session, frames.slice(0, -1))).toBeUndefined();
});
