import { expect, test } from "vitest";
import { textOutput } from "../../kernel-lib/display/text.js";

test("tags become text, while code and maths are left alone", () => {
  expect(textOutput("<script> in `a<b` and $a<b$").data["text/markdown"]).toBe("&lt;script> in `a<b` and $a<b$");
});
