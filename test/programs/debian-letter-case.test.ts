// A disk that ignores the case of letters, as macOS's does, is played by the two calls that would notice.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { RootWriter } from "../../kernel-lib/programs/debian/install/root.js";
import { temporaryFolder } from "../support/temporary-folder.js";

vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  const folded = (path: string) => path.replace(/FastTree$/, "fasttree");
  return {
    ...fs,
    lstatSync: (path, options) => fs.lstatSync(folded(path), options),
    symlinkSync: (target, path) => fs.symlinkSync(target, folded(path)),
  };
});

test("a link whose name differs from its file's only in case is left out, and other links are made", () => {
  const root = temporaryFolder();
  const files = [
    { kind: "file", path: "usr/bin/fasttree", contents: Buffer.from("program") },
    { kind: "symbolic link", path: "usr/bin/FastTree", target: "fasttree" },
    { kind: "symbolic link", path: "usr/bin/tree", target: "fasttree" },
  ];
  new RootWriter().write(root, [{ name: "fasttree", version: "1", sha256: "0", files }], {});
  expect(readdirSync(join(root, "usr/bin"))).toEqual(["fasttree", "tree"]);
});
