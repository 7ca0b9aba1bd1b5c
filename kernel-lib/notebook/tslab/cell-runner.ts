import { format } from "node:util";
import type { Converter, ConvertResult, Diagnostic } from "tslab/dist/converter.js";
import type { Executor } from "tslab/dist/executor.js";
import { adaptCompiler, type Emitted } from "./adapt-compiler.js";
import { expandShorthand } from "./expand-shorthand.js";
import { trackLines } from "./keep-lines.js";
import { requireFromTslab, tslabTypeScript } from "./typescript.js";

export interface CellToRun {
  code: string;
  /** Its file's name in a stack. */
  file: string;
  /** The types of all that it can see from other cells, as the text of a declaration file. */
  declarations: string;
  /** The values of those, which also receives the cell's own. */
  variables: Record<string, unknown>;
}

export type Failure = { diagnostics: Diagnostic[] } | { thrown: unknown; line?: number };

export interface Outcome {
  failure?: Failure;
  /** The types of what the cell declares, if it compiled. */
  declarations: string;
  /** The value of its last statement, if that is an expression. */
  lastValue?: unknown;
}

/** The global through which tslab's wrapper reaches a cell's variables. */
interface Link {
  exports: object;
  line: number;
}

/**
 * tslab's converter and executor, with no memory of earlier cells: each run is told what it can see. That is what lets
 * a cell run again with the values and types of its own place in the notebook.
 */
export class CellRunner {
  private readonly emitted: Emitted = adaptCompiler();
  private readonly converter: Converter = requireFromTslab("./converter.js").createConverter();
  private readonly executor: Executor;
  private convert: (code: string) => ConvertResult = () => ({ diagnostics: [] });
  private reports: unknown[][] = [];

  constructor() {
    const converter = { ...this.converter, convert: (_: string, code: string) => this.convert(code) };
    const converters = { node: converter, browser: converter, close: converter.close };
    const report = (...parts: unknown[]): void => void this.reports.push(parts);
    const { createExecutor } = requireFromTslab("./executor.js");
    this.executor = createExecutor(process.cwd(), converters, { log: report, error: report });
  }

  async run({ code, file, declarations, variables }: CellToRun): Promise<Outcome> {
    const ts = tslabTypeScript();
    const link: Link = Reflect.get(globalThis, "__tslab__");
    let converted: ConvertResult | undefined;
    let isAbandoned = false;
    this.convert = (source) => {
      converted = this.converter.convert(declarations, expandShorthand(ts, source, new Set(Object.keys(variables))));
      const output = converted.output && `${trackLines(ts, converted.output, "__tslab__.line")}\n//# sourceURL=${file}`;
      return { ...converted, output };
    };
    this.reports = [];
    this.emitted.declarations = "";
    link.exports = asExports(variables, () => isAbandoned);
    link.line = 1;

    const succeeded = await this.executor.execute(code);
    if (converted?.diagnostics.length) return { failure: { diagnostics: converted.diagnostics }, declarations: "" };
    const own = this.emitted.declarations;
    if (!succeeded) {
      // After an interrupt the cell's code may go on from its last await.
      isAbandoned = true;
      return { failure: { thrown: this.reports[0][0], line: link.line }, declarations: own };
    }
    // tslab takes a module cell even if it has type errors.
    for (const parts of this.reports) console.error(format(...parts));
    return { declarations: own, lastValue: take(variables, converted?.lastExpressionVar) };
  }

  /** The name by which other cells import this one, if it is marked `@module`. */
  moduleName(code: string): string | undefined {
    return requireFromTslab("./metadata.js").getCodeMetadata(code).module;
  }

  complete(declarations: string, code: string, position: number): ReturnType<Converter["complete"]> {
    return this.converter.complete(declarations, code, position);
  }

  /** The type and the documentation of the name at a position. */
  describe(declarations: string, code: string, position: number): string | undefined {
    const info = this.converter.inspect(declarations, code, position);
    return info && requireFromTslab("./inspect.js").printQuickInfo(info);
  }

  interrupt(): void {
    this.executor.interrupt();
  }

  close(): void {
    this.executor.close();
  }
}

/** Compiled code sets its imports as getters, which a later cell could not replace. */
function asExports(variables: Record<string, unknown>, isAbandoned: () => boolean): object {
  return new Proxy(variables, {
    defineProperty(_, name: string, { get, value }) {
      if (name !== "__esModule" && !isAbandoned()) variables[name] = get ? get() : value;
      return true;
    },
  });
}

function take(variables: Record<string, unknown>, name: string | undefined): unknown {
  if (name === undefined) return undefined;
  const value = variables[name];
  Reflect.deleteProperty(variables, name);
  return value;
}
