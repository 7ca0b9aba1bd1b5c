import { linkSync, lstatSync, mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { InputError } from "../../../base/input-error.js";
import { USER_ID } from "../../../riscv/linux/startup.js";
import { INPUTS, RECEIPT, RECEIPT_VERSION } from "../installed.js";
import type { Package } from "../pins.js";
import type { PackedFile } from "./deb.js";

export interface Unpacked extends Package {
  readonly files: readonly PackedFile[];
}

/** No program reads these. A package's copyright file stays. */
const UNUSED = /^usr\/share\/(man|info|locale|doc(?!\/[^/]+\/copyright$))\//;

/** Writes the roots of programs. A file that several have is stored once, where the file system has hard links. */
export class RootWriter {
  readonly #written: Map<PackedFile, string> = new Map();

  /** Files come first and links last, so that nothing is ever written by way of a link. */
  write(root: string, packages: readonly Unpacked[], links: Readonly<Record<string, string>>): void {
    const receipt = {
      version: RECEIPT_VERSION,
      packages: packages.map(({ name, version, sha256 }) => ({ name, version, sha256 })),
    };
    for (const folder of [INPUTS, "etc"]) mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, RECEIPT), JSON.stringify(receipt, null, 2));
    // Some programs will not start without a home.
    writeFileSync(join(root, "etc/passwd"), `user:x:${USER_ID}:${USER_ID}::.:\n`);
    const each = (isLink: boolean, write: (file: PackedFile, all: readonly PackedFile[]) => void): void => {
      for (const { name, files } of packages) {
        for (const file of files.filter(
          ({ kind, path }) => (kind === "symbolic link") === isLink && !UNUSED.test(path),
        )) {
          try {
            write(file, files);
          } catch (error) {
            throw new InputError(`${name}: cannot install its ${file.path} (${(error as Error).message})`);
          }
        }
      }
    };
    each(false, (file, all) =>
      this.#writeFile(join(root, file.path), file.kind === "file" ? file : originalOf(file, all)),
    );
    each(true, ({ path, target }) => isOtherCaseOfFile(root, path) || writeLink(root, path, target));
    for (const [path, target] of Object.entries({ lib: "usr/lib", ...links }))
      if (!lstatSync(join(root, path), { throwIfNoEntry: false })) writeLink(root, path, target);
  }

  #writeFile(path: string, file: PackedFile): void {
    mkdirSync(dirname(path), { recursive: true });
    const earlier = this.#written.get(file);
    try {
      if (earlier !== undefined) return linkSync(earlier, path);
    } catch {
      // Then it is written again.
    }
    writeFileSync(path, file.contents, { flag: "wx", mode: file.isExecutable ? 0o755 : 0o644 });
    this.#written.set(file, path);
  }
}

/** On a disk that ignores the case of letters, such a link's name already leads to a file, and it cannot be made. */
function isOtherCaseOfFile(root: string, path: string): boolean {
  const place = join(root, path);
  return (
    lstatSync(place, { throwIfNoEntry: false }) !== undefined && !readdirSync(dirname(place)).includes(basename(place))
  );
}

function originalOf({ target }: PackedFile, all: readonly PackedFile[]): PackedFile {
  const original = all.find(({ kind, path }) => kind === "file" && path === target);
  if (original === undefined) throw new Error(`it is another name for ${target}, which the package lacks`);
  return original;
}

/** The target is made relative and kept within the root, so that it means the same to the host as to the program. */
function writeLink(root: string, path: string, target: string): void {
  const folder = posix.join("/", posix.dirname(path));
  let place = realpathSync(root);
  for (const part of folder.split("/").filter(Boolean)) {
    place = join(place, part);
    mkdirSync(place, { recursive: true });
    if (realpathSync(place) !== place) throw new Error("it lies behind a link");
  }
  symlinkSync(posix.relative(folder, posix.resolve(folder, target)) || ".", join(root, path));
}
