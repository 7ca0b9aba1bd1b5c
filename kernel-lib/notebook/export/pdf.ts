import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { InputError } from "../../base/input-error.js";
import { findProgram, isExecutable } from "../find-program.js";

const browsers = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge"];
const flags = [
  ...["--headless", "--disable-gpu", "--no-first-run", "--no-pdf-header-footer", "--generate-pdf-document-outline"],
  ...["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  // Chromium refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];
const patienceMilliseconds = 300_000;

export function findChromium(): string {
  const chosen = process.env.PHASELAB_CHROMIUM;
  if (chosen && !isExecutable(chosen)) throw new InputError(`PHASELAB_CHROMIUM: ${chosen} is not a program.`);
  const found = chosen || findProgram(browsers);
  if (found) return found;
  throw new InputError(
    "A PDF needs Chromium or Chrome, and none is on PATH. Install one, set PHASELAB_CHROMIUM to its path, " +
      "or export --to html and print that from your browser.",
  );
}

export async function printToPdf(html: string): Promise<Buffer> {
  const chromium = findChromium();
  const folder = await mkdtemp(join(tmpdir(), "phaselab-pdf-"));
  const [page, pdf, profile] = ["report.html", "report.pdf", "profile"].map((name) => join(folder, name));
  try {
    await writeFile(page, html);
    const args = [...flags, `--user-data-dir=${profile}`, `--print-to-pdf=${pdf}`, pathToFileURL(page).href];
    await promisify(execFile)(chromium, args, { timeout: patienceMilliseconds });
    return await readFile(pdf);
  } catch (error) {
    const { stderr = "", code, signal } = error as { stderr?: string; code?: string | number; signal?: string };
    const lastWords = stderr.trim().split("\n").at(-1);
    throw new InputError(`${chromium} wrote no PDF (${lastWords || `it ended with ${signal ?? code}`}).`);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
