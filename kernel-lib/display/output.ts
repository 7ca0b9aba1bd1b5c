/** One thing to show, in every form that a viewer might understand, keyed by MIME type. */
export interface Output {
  data: { "text/plain": string } & Record<string, unknown>;
  metadata: { phaselab?: OutputMetadata };
}

/** What depends on the speed of the host, and so differs between runs: everything, or the named columns. */
export type WallClock = boolean | readonly string[];

export interface OutputMetadata {
  version: 1;
  name?: string;
  wallClock?: WallClock;
}

/** The MIME types that carry data for programs. A change to one of our shapes takes a new version in its name. */
export const mime = {
  table: "application/vnd.phaselab.table.v1+json",
  claims: "application/vnd.phaselab.claims.v1+json",
  summary: "application/vnd.phaselab.summary.v1+json",
  progress: "application/vnd.phaselab.progress.v1+json",
  provenance: "application/vnd.phaselab.provenance.v1+json",
  stamp: "application/vnd.phaselab.stamp.v1+json",
  /** What the kernel says of its own doing, which a report leaves out. */
  note: "application/vnd.phaselab.note.v1+json",
  vegaLite: "application/vnd.vegalite.v6+json",
  /** The newest that JupyterLab draws by itself. */
  vegaLite5: "application/vnd.vegalite.v5+json",
} as const;

export function outputMetadata({ name, wallClock }: Omit<OutputMetadata, "version">): Output["metadata"] {
  return { phaselab: { version: 1, name, wallClock } };
}
