// A task file is a line of JSON with the versions, and then its jobs as V8 serialises them, as it does for a worker.
import { Deserializer, Serializer } from "node:v8";
import { InputError } from "../../base/input-error.js";
import { programFingerprint, SIMULATOR_VERSION } from "../../programs/fingerprint.js";
import type { Job } from "../job.js";
import type { Program } from "../../programs/program.js";
import { JOB_FORMAT, type JobFolder } from "./job-folder.js";
import { programsOf } from "./job-inputs.js";

/** A field of a job's input: its bytes, or the name of the file that has them. */
type Field = Uint8Array | string;

interface TaskFile {
  jobs: (Omit<Job, "input"> & { fields: [string, Field][] })[];
  /** What the submitter saw of each program and its files. */
  programs: { program: Program; fingerprint: string }[];
}

const VERSIONS = JSON.stringify({ format: JOB_FORMAT, simulator: SIMULATOR_VERSION });
/** A field this large, such as a recording, is written once however many jobs take it. */
const SHARED_BYTES = 2 ** 16;

/** Gives what writes one task's jobs. */
export function taskWriter(folder: JobFolder): (task: number, jobs: readonly Job[]) => void {
  const fingerprints = new Map<Program, string>();
  const files = new Map<unknown, string>();

  function fieldOf(value: unknown): Field {
    const written = files.get(value);
    if (written !== undefined) return written;
    const bytes = serialised(value);
    if (bytes.length < SHARED_BYTES) return bytes;
    const name = `${files.size}.input`;
    folder.write(name, bytes);
    files.set(value, name);
    return name;
  }

  function seen(program: Program): TaskFile["programs"][number] {
    const fingerprint = fingerprints.get(program) ?? programFingerprint(program);
    fingerprints.set(program, fingerprint);
    return { program, fingerprint };
  }

  return (task, jobs) => {
    const file: TaskFile = {
      jobs: jobs.map(({ input, ...job }) => ({
        ...job,
        fields: Object.entries(input).map(([name, value]) => [name, fieldOf(value)]),
      })),
      programs: [...new Set(jobs.flatMap(programsOf))].map(seen),
    };
    folder.write(`${task}.task`, Buffer.concat([Buffer.from(`${VERSIONS}\n`), serialised(file)]));
  };
}

/** A task's jobs, if this machine would compute from them what the submitter would. */
export function readTask(folder: JobFolder, task: number): Job[] {
  const bytes = folder.read(`${task}.task`);
  const lineEnd = bytes.indexOf("\n");
  const versions = bytes.toString("utf8", 0, lineEnd);
  if (versions !== VERSIONS) {
    throw new InputError(`Phaselab has changed since the job was submitted, from ${versions} to ${VERSIONS}`);
  }
  const { jobs, programs } = deserialised(bytes.subarray(lineEnd + 1)) as TaskFile;
  for (const { program, fingerprint } of programs) requireSame(program, fingerprint);
  const valueOf = (field: Field): unknown => deserialised(typeof field === "string" ? folder.read(field) : field);
  return jobs.map(({ fields, ...job }) => ({
    ...job,
    input: Object.fromEntries(fields.map(([name, field]) => [name, valueOf(field)])) as Job["input"],
  }));
}

/** Or a node with a /tmp of its own would store another program's result under this one's key. */
function requireSame(program: Program, fingerprint: string): void {
  const advice = "A program and its files must be on a file system that the nodes share, and stay as they are";
  let seenHere: string;
  try {
    seenHere = programFingerprint(program);
  } catch (error) {
    throw new InputError(`${(error as Error).message.replace(/\.$/, "")}. ${advice}`);
  }
  if (seenHere !== fingerprint) {
    throw new InputError(`${program.path}: it or its files are not as they were at submission. ${advice}`);
  }
}

// Not v8.serialize, whose typed arrays come back as views into the file's bytes.
function serialised(value: unknown): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

function deserialised(bytes: Uint8Array): unknown {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
