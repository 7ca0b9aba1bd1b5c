// A task file is a line of JSON with its format, and then its jobs as V8 serialises them, as it does for a worker.
import { dirname } from "node:path";
import { Deserializer, Serializer } from "node:v8";
import { InputError } from "../../base/input-error.js";
import { Store } from "../../store/store.js";
import type { Job, TaskTable } from "../job.js";
import type { JobFolder } from "./job-folder.js";

/** A field of a job's input: its bytes, or the name of the file that has them. */
type Field = Uint8Array | string;

interface TaskFile {
  jobs: (Omit<Job, "input"> & { fields: [string, Field][] })[];
}

const FORMAT = 2;
/** A field this large, such as a program's input, is written once however many jobs take it. */
const SHARED_BYTES = 2 ** 16;

/** Gives what writes one task's jobs. */
export function taskWriter(folder: JobFolder): (task: number, jobs: readonly Job[]) => void {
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

  return (task, jobs) => {
    const file: TaskFile = {
      jobs: jobs.map(({ input, ...job }) => ({
        ...job,
        fields: Object.entries(input).map(([name, value]) => [name, fieldOf(value)]),
      })),
    };
    folder.write(
      `${task}.task`,
      Buffer.concat([Buffer.from(`${JSON.stringify({ format: FORMAT })}\n`), serialised(file)]),
    );
  };
}

export function readTask(folder: JobFolder, task: number, table: TaskTable): Job[] {
  const bytes = folder.read(`${task}.task`);
  const lineEnd = bytes.indexOf("\n");
  const { format } = JSON.parse(bytes.toString("utf8", 0, lineEnd));
  if (format !== 1 && format !== FORMAT) {
    throw new InputError(`Phaselab has changed since the job was submitted: its files are of format ${format}`);
  }
  const file = deserialised(bytes.subarray(lineEnd + 1)) as TaskFile;
  const valueOf = (field: Field): unknown => deserialised(typeof field === "string" ? folder.read(field) : field);
  const jobs = file.jobs.map(({ fields, ...job }) => ({
    ...job,
    input: Object.fromEntries(fields.map(([name, field]) => [name, valueOf(field)])),
  }));
  return format === FORMAT ? jobs : table.upgrade({ ...file, jobs }, new Store(dirname(folder.path)));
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
