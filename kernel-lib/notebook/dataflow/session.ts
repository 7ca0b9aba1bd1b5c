import { randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { ErrorOutput } from "../format/notebook.js";
import { failureOutput, interruption } from "../help/failure-output.js";
import type { CellRunner } from "../tslab/cell-runner.js";
import { cellNames } from "./cell-names.js";
import { isFollowing } from "./follow.js";
import { type Cell, Graph, upstreamOf } from "./graph.js";
import { banner, note } from "./marks.js";
import { RecomputedLine } from "./recomputed-line.js";
import { fileOf, runCell, type Workbench } from "./run-cell.js";
import { recogniseRepeats } from "./same-again.js";
import { type Publish, Screen, Transcript } from "./screen.js";
import { Screens } from "./screens.js";
import { ShadowedNames } from "./shadowed.js";
import { changedInputs, planFor, staleCells } from "./staleness.js";
import { declarationsOf, Variables } from "./variables.js";

export interface CellRequest {
  code: string;
  count: number;
  /** Without one, as from a console or nbconvert, the code counts as a new cell at the end. */
  id: string | undefined;
  /** The cells that were sent together with this one, in order, itself among them. */
  neighbours: readonly string[];
  deleted: readonly string[];
  /** Whether more cells are waiting to run. */
  hasSuccessor(): boolean;
  publish: Publish;
}

/** The cells of one kernel. It runs each with the values that a fresh run would give it, and keeps their outputs true. */
export class Session {
  /** Where output goes now. It stays with the last cell after that has ended, as in Python's kernel. */
  output: Publish = () => {};
  private readonly graph: Graph = new Graph();
  private readonly bench: Workbench;
  private readonly screens: Screens = new Screens();
  private readonly shadowed: ShadowedNames = new ShadowedNames();
  /** The code of every run, by its name in a stack. */
  private readonly history: Map<string, string> = new Map();
  /** Those that could not follow, and are not tried again until a cell that they need has been run. */
  private leftBehind: Cell[] = [];
  private isInterrupted: boolean = false;

  constructor(runner: CellRunner) {
    this.bench = { runner, graph: this.graph, variables: new Variables() };
  }

  /** Runs a cell, after whatever it needs that is out of date. Gives the error if it fails. */
  async execute(request: CellRequest): Promise<ErrorOutput | undefined> {
    const { graph } = this;
    const { code, count, publish } = request;
    this.isInterrupted = false;
    this.bench.variables.keepAssigned();
    graph.remove(request.deleted);
    graph.arrange(request.neighbours);
    const cell = graph.cell(request.id ?? randomUUID());
    const earlier = { ...cell };
    Object.assign(cell, { code, count, names: cellNames(code) });
    this.screens.delete(cell);
    graph.raiseSuppliers(cell, cell.names.reads);
    graph.raiseLostSuppliers();

    const [upstreamError] = await this.recompute([cell], publish, cell);
    const error = upstreamError ?? (await this.runShown(cell, earlier, request));
    if (error) Object.assign(cell, { code: earlier.code, names: earlier.names });
    graph.raiseLostSuppliers();
    this.screens.refresh(graph, publish);
    if (error) return error;

    this.leftBehind = this.leftBehind.filter((other) => !upstreamOf([other], graph.wire()).has(cell));
    if (isFollowing() && !request.hasSuccessor()) await this.follow(publish);
    return undefined;
  }

  interrupt(): void {
    this.isInterrupted = true;
    this.bench.runner.interrupt();
  }

  /** The types that a new cell would see. */
  declarations(): string {
    return declarationsOf(this.graph.visibleTo());
  }

  /** For an error that nothing awaited. */
  describe(thrown: unknown): ErrorOutput {
    return failureOutput({ thrown }, undefined, this.history);
  }

  private async runShown(cell: Cell, earlier: Cell, { id, publish }: CellRequest): Promise<ErrorOutput | undefined> {
    for (const warning of this.shadowed.warningsFor(cell, this.graph)) {
      publish("display_data", { data: note(warning), metadata: {} });
    }
    const transcript = new Transcript(publish, true);
    const error = await this.run(cell, earlier, transcript);
    if (error) return error;
    this.shadowed.hasRun(cell);
    if (id !== undefined) this.screens.set(cell, new Screen(transcript));
    else if (transcript.provenance) publish("display_data", transcript.provenance);
    return undefined;
  }

  private async run(cell: Cell, earlier: Cell, transcript: Transcript): Promise<ErrorOutput | undefined> {
    // An interrupt that came while the compiler was busy is heard only now.
    await setImmediate();
    if (this.isInterrupted) return interruption();
    this.output = transcript.take;
    this.history.set(fileOf(cell), cell.code);
    const { failure, provenance } = await runCell(cell, this.bench);
    if (failure) return failureOutput(failure, fileOf(cell), this.history);
    recogniseRepeats(cell, earlier);
    transcript.provenance = provenance;
    return undefined;
  }

  /**
   * Brings `targets` up to date, and gives the errors. A cell that fails stays out of date, with those that need it.
   * The cell that is `requested` is left for the caller to run, and then the first error ends the work.
   */
  private async recompute(targets: Cell[], publish: Publish, requested?: Cell): Promise<ErrorOutput[]> {
    const { graph } = this;
    const { cells, forced } = planFor(targets, graph.wire());
    const line = new RecomputedLine(publish);
    const errors = new Map<Cell, ErrorOutput>();
    const needsFailed = (cell: Cell): boolean => [...upstreamOf([cell], graph.wire())].some((one) => errors.has(one));
    for (const cell of cells.filter((one) => one !== requested)) {
      const changed = changedInputs(graph.wiringOf(cell));
      if ((changed.length === 0 && !forced.has(cell)) || needsFailed(cell)) continue;
      line.start(cell, changed);
      const transcript = new Transcript(publish, false);
      const error = await this.run(cell, { ...cell }, transcript);
      this.output = publish;
      if (error) errors.set(cell, error);
      else this.screens.get(cell)?.replace(transcript);
      this.screens.refresh(graph, publish);
      if (error && (requested || error.ename === interruption().ename)) break;
    }
    line.end([...errors.keys()]);
    return [...errors.values()];
  }

  private async follow(publish: Publish): Promise<void> {
    const stale = (): Cell[] => [...staleCells(this.graph.wire()).keys()];
    const targets = stale().filter((cell) => !this.leftBehind.includes(cell));
    for (const { traceback } of await this.recompute(targets, publish)) {
      publish("display_data", { data: { ...note(""), ...banner(traceback.join("\n")) }, metadata: {} });
    }
    this.leftBehind = stale();
  }
}
