import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { sha256 } from "../../base/hash.js";
import { InputError } from "../../base/input-error.js";
import { readUserJson } from "../../base/user-json.js";

export const METHOD_NAMES = ["assisted", "smarts", "simpoint"] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

/** One snapshot of a folder of samples. */
export interface ManifestSample {
  /** Its file is NAME.elf, and its results are in a folder NAME. */
  name: string;
  /** Where its measurement lies in the program, or in its region. */
  start: number;
  instructions: number;
  /** The share of the whole that it stands for: of Phaselab's cycles for `assisted`, and else of the instructions. */
  weight: number;
  /** How many instructions the snapshot runs before its measurement, and in it. Its own are among them. */
  skip: number;
  measured: number;
  /** For `assisted`: Phaselab's CPI for the snapshot, and for the same instructions in its full run. */
  control?: { snapshotCpi: number; fullRunCpi: number };
}

/** What `manifest.json` says of a folder of samples. */
export interface Manifest {
  version: 1;
  program: string;
  region?: string;
  /** A hash of the program and all its inputs. */
  fingerprint: string;
  instructions: number;
  method: MethodName;
  seed: number;
  /** How many places were drawn at random, of which some may be the same sample. SimPoint draws none. */
  draws: number;
  warmUp: number;
  touch: number;
  /** What each snapshot is to be given. With none, it has m5ops and stops by itself. */
  arguments: string[];
  /** For `assisted`: Phaselab's full run. */
  control?: { machine: string; cpi: number };
  samples: ManifestSample[];
}

export const MANIFEST_FILE = "manifest.json";
export const MANIFEST_VERSION = 1;

export const snapshotPath = (folder: string, { name }: { name: string }): string => join(folder, `${name}.elf`);

const count = z.int().nonnegative();
const positive = z.number().positive();

const SAMPLE = z.object({
  name: z.string().regex(/^\w[\w-]*$/),
  start: count,
  instructions: positive,
  weight: positive,
  skip: count,
  measured: positive,
  control: z.object({ snapshotCpi: positive, fullRunCpi: positive }).optional(),
});

const SCHEMA: z.ZodType<Manifest> = z.object({
  version: z.literal(MANIFEST_VERSION),
  program: z.string(),
  region: z.string().optional(),
  fingerprint: z.string(),
  instructions: positive,
  method: z.enum(METHOD_NAMES),
  seed: count,
  draws: count,
  warmUp: count,
  touch: count,
  arguments: z.array(z.string()),
  control: z.object({ machine: z.string(), cpi: positive }).optional(),
  samples: z.array(SAMPLE).min(1),
});

export function readManifest(folder: string): Manifest {
  const path = join(folder, MANIFEST_FILE);
  if (!existsSync(path))
    throw new InputError(
      `${folder}: has no ${MANIFEST_FILE}; a folder of samples comes from phaselab snapshot --method`,
    );
  const fields = readUserJson(path, "a manifest of samples");
  if (typeof fields.version === "number" && fields.version > MANIFEST_VERSION)
    throw new InputError(`${path}: is of version ${fields.version}, which needs a newer Phaselab`);
  const { data, error } = SCHEMA.safeParse(fields);
  const cause = error ? `${error.issues[0].path.join(".")}: ${error.issues[0].message}` : faultOf(data);
  if (data && cause === undefined) return data;
  throw new InputError(`${path}: is not a manifest as phaselab snapshot writes it (${cause})`);
}

function faultOf({ method, control, samples }: Manifest): string | undefined {
  const weights = samples.reduce((sum, { weight }) => sum + weight, 0);
  if (Math.abs(weights - 1) > 1e-6)
    return `its weights sum to ${weights.toPrecision(4)}, so samples are missing or added`;
  if (new Set(samples.map(({ name }) => name)).size < samples.length) return "two samples have one name";
  const controls = [control, ...samples.map((sample) => sample.control)];
  const isAsMethodNeeds = controls.every((one) => (one !== undefined) === (method === "assisted"));
  return isAsMethodNeeds ? undefined : "control belongs to assisted, and to each of its samples";
}

/** Tells the results of one study from another's, however its manifest has since been laid out. */
export const studyHash = (manifest: Manifest): string => sha256(JSON.stringify(manifest));
