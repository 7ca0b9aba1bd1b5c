import { z } from "zod";
import { InputError } from "../../base/input-error.js";
import { type Notebook, withIds } from "./notebook.js";

const text = z.union([z.string(), z.array(z.string()).transform((lines) => lines.join(""))]);
const metadata = z.record(z.string(), z.unknown()).default({});
const count = z.int().nullable().default(null);

const data = z
  .record(z.string(), z.unknown())
  .transform((bundle) =>
    Object.fromEntries(
      Object.entries(bundle).map(([type, value]) => [
        type,
        Array.isArray(value) && !isJsonType(type) ? value.join("") : value,
      ]),
    ),
  );

const output = z.discriminatedUnion("output_type", [
  z.object({ output_type: z.literal("stream"), name: z.string(), text }),
  z.object({ output_type: z.literal("display_data"), data, metadata }),
  z.object({ output_type: z.literal("execute_result"), data, metadata, execution_count: count }),
  z.object({ output_type: z.literal("error"), ename: z.string(), evalue: z.string(), traceback: z.array(z.string()) }),
]);

const cell = z.object({
  cell_type: z.enum(["code", "markdown", "raw"]),
  id: z
    .string()
    .regex(/^[\w-]{1,64}$/)
    .optional(),
  metadata,
  source: text,
  outputs: z.array(output).default([]),
  execution_count: count,
  attachments: z.record(z.string(), z.unknown()).optional(),
});

const notebook = z.object({ nbformat: z.literal(4), metadata, cells: z.array(cell) });

/** nbformat stores these MIME types as JSON values, and all others as text. */
export function isJsonType(mimeType: string): boolean {
  return /^application\/(.*\+)?json$/.test(mimeType);
}

/** Reads any notebook of nbformat 4. `file` is for error messages. */
export function parseIpynb(json: string, file: string): Notebook {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    throw new InputError(`${file}: not a notebook, as it is not JSON: ${(error as Error).message}`);
  }
  const parsed = notebook.safeParse(value);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(`${file}: not a notebook of nbformat 4: ${z.core.toDotPath(path) || "top level"}: ${message}`);
  }
  return { metadata: parsed.data.metadata, cells: withIds(parsed.data.cells) };
}
