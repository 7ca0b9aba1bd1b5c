import { copyFileSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { hashFile, sha256 } from "../../../base/hash.js";
import { InputError } from "../../../base/input-error.js";
import { withUserFile } from "../../../base/user-files.js";
import { chunksOf } from "../../../formats/bytes/chunks.js";
import { ARCHITECTURE, RELEASE } from "../pins.js";
import { type Archive, offersIn, type Workspace } from "./archive.js";
import { download } from "./download.js";

const INDEX = `dists/${RELEASE}/main/binary-${ARCHITECTURE}/Packages`;

function baseOf(address: string): URL {
  const base = existsSync(address) ? pathToFileURL(address) : URL.canParse(address) ? new URL(address) : undefined;
  if (!base || !["http:", "https:", "file:"].includes(base.protocol))
    throw new InputError(`--mirror ${address}: expected the http or https address of a Debian archive, or its folder`);
  base.pathname = base.pathname.replace(/\/*$/, "/");
  return base;
}

/** A copy of Debian's archive, with its `dists` and `pool`: on a web server, or in a folder. */
export function mirrorArchive(address: string, workspace: Workspace): Archive {
  const { folder, kept } = workspace;
  const base = baseOf(address);
  const login =
    base.username && Buffer.from(decodeURIComponent(`${base.username}:${base.password}`)).toString("base64");
  base.username = base.password = "";
  const headers: Record<string, string> = login ? { authorization: `Basic ${login}` } : {};
  let downloads = 0;

  /** Undefined if the mirror has no such file. */
  const copyOf = async (location: string): Promise<string | undefined> => {
    const [url, path] = [new URL(`./${location}`, base), join(folder, `download-${downloads++}`)];
    if (!url.href.startsWith(base.href))
      throw new InputError(`${base}: its index names ${location}, which is outside it`);
    if (url.protocol !== "file:") return (await download(url, path, headers, workspace)) ? path : undefined;
    if (!existsSync(url)) return undefined;
    withUserFile(url.href, () => copyFileSync(url, path));
    return path;
  };

  return {
    name: base.href,

    async offers(names) {
      const index = (await copyOf(`${INDEX}.xz`)) ?? (await copyOf(`${INDEX}.gz`)) ?? (await copyOf(INDEX));
      if (index === undefined)
        throw new InputError(`${base}: has no ${INDEX}, so it is no archive of ${RELEASE} for ${ARCHITECTURE}`);
      try {
        return offersIn(Buffer.concat([...chunksOf(index)]).toString(), names);
      } catch (error) {
        throw new InputError((error as Error).message.replace(index, base + INDEX));
      }
    },

    async fetch(offers) {
      const paths: string[] = [];
      for (const { location, sha256: hash } of offers) {
        // Not under the hash itself, which is the index's text.
        const lasting = join(kept, sha256(hash));
        const path = existsSync(lasting) && hashFile(lasting) === hash ? lasting : await copyOf(location);
        if (path === undefined) throw new InputError(`${base}: its index names ${location}, but it has no such file`);
        if (path !== lasting && base.protocol !== "file:" && hashFile(path) === hash) {
          mkdirSync(kept, { recursive: true });
          copyFileSync(path, lasting);
        }
        paths.push(path);
      }
      return paths;
    },
  };
}
