import { existsSync, readFileSync, statSync } from "node:fs";
import { access, constants, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { InputError } from "../base/input-error.js";

/** Contents by path. */
export type Files = Map<string, string | Buffer>;

/** Finds out before a long run, not after it, that the results can't be saved. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`${folder}: can't write there (${(error as Error).message}).`);
  }
}

/** Writes a file whole or not at all. */
export async function replaceFile(file: string, contents: string | Buffer): Promise<void> {
  const partial = `${file}.${process.pid}.partial`;
  try {
    await writeFile(partial, contents);
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true });
    throw new InputError(`${file}: can't be written (${(error as Error).message}).`);
  }
}

/** Without `force`, writes nothing if that would change any file that is already there. */
export async function writeFiles(files: Files, force: boolean): Promise<void> {
  for (const [file, contents] of force ? [] : files) {
    if (existsSync(file) && !(statSync(file).isFile() && readFileSync(file).equals(Buffer.from(contents)))) {
      throw new InputError(`${file} already exists, so nothing was written. Add --force to replace it.`);
    }
  }
  for (const [file, contents] of files) {
    await prepareFolder(dirname(file));
    await replaceFile(file, contents);
  }
}
