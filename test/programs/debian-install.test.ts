// Installing from archives that the tests make up. Their "gzip" is a few instructions.
import fc from "fast-check";
import { once } from "node:events";
import { existsSync, readdirSync, realpathSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Header, type HeaderData } from "tar/header";
import { describe, expect, it, onTestFinished } from "vitest";
import { sha256 } from "../../kernel-lib/base/hash.js";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { readDeb } from "../../kernel-lib/programs/debian/install/deb.js";
import { pinnedPackages } from "../../kernel-lib/programs/debian/pins.js";
import { executable, exit } from "../support/assembler.js";
import { startPhaselab } from "../support/child-process.js";
import { filesIn, temporaryFolder } from "../support/temporary-folder.js";

type Item = HeaderData & { contents?: Buffer };
const INDEX = "dists/trixie/main/binary-riscv64/Packages.gz";
const GZIP: Item = { path: "./usr/bin/gzip", contents: executable(exit(0)) };

function tar(items: Item[]): Buffer {
  const parts = items.flatMap(({ contents = Buffer.alloc(0), ...fields }) => {
    const head = Buffer.alloc(512);
    new Header({ type: "File", mode: 0o755, size: contents.length, ...fields }).encode(head);
    return [head, contents, Buffer.alloc(-contents.length & 511)];
  });
  return gzipSync(Buffer.concat([...parts, Buffer.alloc(1024)]));
}

function deb(name: string, items: Item[] = [{ path: `./usr/lib/${name}` }], version = "99") {
  const control = `Package: ${name}\nVersion: ${version}\nArchitecture: riscv64\n`;
  const members = {
    "debian-binary": Buffer.from("2.0\n"),
    "control.tar.gz": tar([{ path: "./control", contents: Buffer.from(control) }]),
    "data.tar.gz": tar(items),
  };
  const parts = Object.entries(members).flatMap(([member, bytes]) => [
    Buffer.from(`${member.padEnd(48)}${String(bytes.length).padEnd(10)}\`\n`),
    bytes,
    Buffer.alloc(bytes.length % 2),
  ]);
  const file = Buffer.concat([Buffer.from("!<arch>\n"), ...parts]);
  return { file, path: `pool/${name}.deb`, stanza: `${control}Filename: pool/${name}.deb\nSHA256: ${sha256(file)}\n` };
}

const archiveOf = (...debs: ReturnType<typeof deb>[]): Record<string, Buffer> => ({
  [INDEX]: gzipSync(debs.map(({ stanza }) => stanza).join("\n")),
  ...Object.fromEntries(debs.map(({ path, file }) => [path, file])),
});
const sound = () => archiveOf(deb("gzip", [GZIP]), deb("libc6"));

/** It never finishes sending the file named `stalled`. */
async function serve(files: Record<string, Buffer>, stalled?: string) {
  const server = createServer(({ url }, response) => {
    const path = url!.replace("/debian/", "");
    if (path === stalled) server.emit("stalled", response.write("!"));
    else response.writeHead(path in files ? 200 : 404).end(files[path]);
  });
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/debian` };
}

function setUp() {
  const top = temporaryFolder();
  const start = (...args: string[]) => startPhaselab(args, { env: { PHASELAB_CACHE: join(top, "cache") }, input: "" });
  const phaselab = (...args: string[]) => start(...args).finished;
  const install = (...args: string[]) => phaselab("suite", "install", "gzip", ...args);
  return { top, suite: join(top, "cache/debian"), start, phaselab, install };
}

it("a program that is not installed names the command; once it is, it runs, and is listed with its versions", async () => {
  const { phaselab, install } = setUp();
  expect(await phaselab("simulate", "debian/gzip")).toMatchObject({
    status: 1,
    stderr: "phaselab: debian/gzip: is not installed; run `phaselab suite install`\n",
  });
  const { status, stderr } = await install("--mirror", (await serve(sound())).url);
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining(`has only the newer 99, not the pinned ${pinnedPackages("debian/gzip")[0].version}`),
  ]);
  expect(stderr).toContain("but the index's signature is not");
  expect(await phaselab("exec", "debian/gzip", "--scale", "tiny", "--count")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/has gzip 99 for the pinned .*snapshot\.debian\.org.*\n50 instructions\n$/),
  });
  expect(await phaselab("results", "check", "debian/gzip")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cannot be checked, as it has gzip 99 for the pinned"),
  });
  const { programs } = JSON.parse((await phaselab("suite", "list", "--json")).stdout);
  expect(programs.filter(({ installed }) => installed)).toMatchObject([
    {
      name: "debian/gzip",
      packages: [
        { name: "gzip", version: "99", sha256: sha256(sound()["pool/gzip.deb"]), pinned: false },
        { name: "libc6" },
      ],
    },
  ]);
});

it("another archive replaces what is not pinned, with no --force", async () => {
  const { phaselab, install } = setUp();
  await install("--mirror", temporaryFolder(sound()));
  await install("--mirror", temporaryFolder(archiveOf(deb("gzip", [GZIP], "98"), deb("libc6"))));
  const { programs } = JSON.parse((await phaselab("suite", "list", "--json")).stdout);
  expect(programs.find(({ installed }) => installed).packages[0].version).toBe("98");
});

it("a busy mirror is asked again, and what it gave before a failure is not fetched twice", async () => {
  const { suite, install } = setUp();
  const { server, url } = await serve(sound());
  const [answer] = server.listeners("request");
  const asked: string[] = [];
  let refusals = Infinity;
  server.removeAllListeners("request").on("request", (request, response) => {
    asked.push(request.url!);
    if (request.url!.endsWith("libc6.deb") && refusals-- > 0) response.writeHead(503, { "retry-after": "0" }).end();
    else answer(request, response);
  });
  expect(await install("--mirror", url)).toMatchObject({ status: 1, stderr: expect.stringContaining("answered 503") });
  refusals = 2;
  expect(await install("--mirror", url)).toMatchObject({ status: 0, stderr: expect.stringContaining("again in 0 s") });
  expect(asked.filter((path) => path.endsWith("gzip.deb"))).toHaveLength(1);
  expect(readdirSync(suite)).toEqual(["gzip"]);
});

it("a folder gives the programs that it has all of, and the rest are named", async () => {
  const { suite, install } = setUp();
  const from = temporaryFolder({
    "one.deb": sound()["pool/gzip.deb"],
    "two.DEB": sound()["pool/libc6.deb"],
    "junk.deb": "<html>",
  });
  const { status, stderr } = await install("bzip2", "--from", from);
  expect([status, readdirSync(suite)]).toEqual([1, ["gzip"]]);
  for (const part of ["junk.deb: cannot be unpacked", "its hash is not checked", "debian/bzip2 (bzip2, libbz2-1.0)"])
    expect(stderr).toContain(part);
});

describe("nothing is installed from", () => {
  const link = (path: string, linkpath: string): Item => ({ path, linkpath, type: "SymbolicLink" });
  const holding = (...items: Item[]) => archiveOf(deb("gzip", [GZIP, ...items]), deb("libc6"));
  const stray = (path: string): Item => ({ path, contents: Buffer.from("stray") });

  it.each<[string, (top: string) => Record<string, Buffer>, string]>([
    [
      "a file that is not the index's",
      () => ({ ...sound(), "pool/libc6.deb": deb("libc6", [stray("a")]).file }),
      "pool/libc6.deb: its SHA-256 hash is",
    ],
    [
      "another file under the pinned version",
      () => archiveOf(deb("gzip", [GZIP], pinnedPackages("debian/gzip")[0].version), deb("libc6")),
      "pool/gzip.deb: its SHA-256 hash is",
    ],
    ["an archive of something else", () => ({}), "is no archive of trixie for riscv64"],
    ["a package that climbs out", () => holding(stray("../../../../stray")), "lies outside its folder"],
    ["one with an absolute path", (top) => holding(stray(`${top}/stray`)), "lies outside its folder"],
    ["one with a file behind a link", (top) => holding(link("out", top), stray("out/stray")), "cannot install its out"],
    [
      "one with a link behind a link",
      () => holding(link("out", "usr"), link("out/stray", "a")),
      "it lies behind a link",
    ],
    [
      "one with another name for a file outside",
      () => holding({ path: "a", linkpath: "../a", type: "Link" }),
      "lies outside its folder",
    ],
  ])("%s", async (_, archive, cause) => {
    const { top, suite, install } = setUp();
    const { status, stderr } = await install("--mirror", temporaryFolder(archive(top)));
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
    expect([readdirSync(suite), filesIn(top)]).toEqual([[], {}]);
  });

  it("but a link that points outside is kept within the root", async () => {
    const { suite, install } = setUp();
    await install("--mirror", temporaryFolder(holding(link("usr/up", "../../../.."), link("usr/own", "/usr/bin"))));
    expect(["up", "own"].map((name) => realpathSync(join(suite, "gzip/usr", name)))).toEqual([
      join(suite, "gzip"),
      join(suite, "gzip/usr/bin"),
    ]);
  });
});

it.each(["SIGINT", "SIGKILL"] as const)(
  "after %s during a second install, the first is whole and the next tidies up",
  async (signal) => {
    const { suite, start, install } = setUp();
    const folder = temporaryFolder(sound());
    await install("--mirror", folder);
    const before = filesIn(join(suite, "gzip"));
    const { server, url } = await serve(sound(), "pool/libc6.deb");
    const { child, finished } = start("suite", "install", "gzip", "--force", "--mirror", url);
    await once(server, "stalled");
    child.kill(signal);
    await finished;
    const left = readdirSync(suite).filter((name) => name !== ".downloads");
    expect([filesIn(join(suite, "gzip")), left.length]).toEqual([before, signal === "SIGINT" ? 1 : 2]);
    await install("--force", "--mirror", folder);
    expect([filesIn(join(suite, "gzip")), readdirSync(suite)]).toEqual([before, ["gzip"]]);
  },
);

it("a damaged .deb is read whole or refused", async () => {
  const [{ file }, folder] = [deb("gzip", [GZIP]), temporaryFolder()];
  const path = join(folder, "a.deb");
  const wholeOrRefused = fc.asyncProperty(fc.nat(file.length - 1), fc.boolean(), async (at, cuts) => {
    writeFileSync(path, cuts ? file.subarray(0, at) : file.with(at, file[at] ^ 0x55));
    const read = await readDeb(path, "data", folder).catch((error) => error);
    expect(read instanceof InputError || read[0].contents.equals(GZIP.contents)).toBe(true);
    expect(existsSync(join(folder, "data.tar"))).toBe(false);
  });
  await fc.assert(wholeOrRefused, { numRuns: 30 });
});
