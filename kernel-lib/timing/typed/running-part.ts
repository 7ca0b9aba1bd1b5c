import { inspect } from "node:util";
import { compileFunction } from "node:vm";
import { InputError } from "../../base/input-error.js";
import { isFields } from "../../base/schemas.js";
import type { PartReport } from "../../model/part-report.js";
import { seededRandom } from "../../stats/random.js";
import type { Declarations } from "./hooks.js";
import { asStored, labelOf, type Part } from "./part.js";
import { framesOf, type Place, placeText, scriptNameOf, withOwnPlaces } from "./places.js";

/** One instance of a part, with a state of its own. Whatever it does wrong is an InputError with the user's line. */
export class RunningPart<Hooks extends Declarations> {
  readonly hooks: Hooks;
  readonly #part: Part;
  /** By the names that they have in a stack. */
  readonly #scripts: Record<string, string>;

  constructor(part: Part, required: readonly (keyof Hooks & string)[], context?: object) {
    this.#part = part;
    this.#scripts = { [scriptNameOf(part.code)]: part.code, ...part.imports?.files };
    try {
      this.hooks = evaluate(part)(asStored(part.options), context) as Hooks;
    } catch (error) {
      this.threw(error);
    }
    const lacking = required.find((name) => typeof this.hooks?.[name] !== "function");
    if (lacking) this.#fail(`has no function ${lacking}; it must return an object with ${required.join(", ")}`);
  }

  threw(error: unknown): never {
    const place = framesOf(error).find(({ file }) => Object.hasOwn(this.#scripts, file));
    this.#fail(`threw ${error instanceof Error ? String(error) : inspect(error)}`, place);
  }

  answeredWrongly(hook: keyof Hooks & string, answer: unknown, expected: string): never {
    this.#fail(`gave ${inspect(answer)} from ${hook}, which must give ${expected}`, this.#placeOf(this.hooks[hook]));
  }

  report(): Omit<PartReport, "field"> {
    let declared: Declarations;
    try {
      declared = { counters: this.hooks.counters, storageBits: this.hooks.storageBits };
    } catch (error) {
      this.threw(error);
    }
    const { counters = {}, storageBits = null } = declared;
    if (!isFields(counters) || !Object.values(counters).every(Number.isFinite))
      this.#fail(`has the counters ${inspect(counters)}, which must be an object of finite numbers`);
    if (storageBits !== null && !(Number.isFinite(storageBits) && storageBits >= 0))
      this.#fail(`has the storageBits ${inspect(storageBits)}, which must be a number of at least 0`);
    return { name: this.#part.name, storageBits, counters: { ...counters } };
  }

  #placeOf(hook: unknown): Place | undefined {
    const text = String(hook);
    const [file, script] = Object.entries(this.#scripts).find(([, code]) => code.includes(text)) ?? [];
    return file && script ? { file, line: script.slice(0, script.indexOf(text)).split("\n").length } : undefined;
  }

  #fail(problem: string, place: Place = { file: scriptNameOf(this.#part.code), line: 1 }): never {
    const message = `${placeText(place)}: the ${this.#part.role} ${labelOf(this.#part)} ${problem}`;
    throw new InputError(withOwnPlaces(message));
  }
}

/** The files that it imports run afresh too, so no two instances share anything. */
function evaluate({ code, imports }: Part): (options: object, context?: object) => unknown {
  const globals = ownGlobals();
  const run = (filename: string, text: string, variables: Record<string, unknown>): unknown => {
    const scope = { ...globals, ...variables };
    return compileFunction(`"use strict"; ${text}`, Object.keys(scope), { filename })(...Object.values(scope));
  };
  const loaded = new Map<string, object>();
  const require = (file: string): unknown => {
    if (!loaded.has(file)) {
      loaded.set(file, {});
      run(file, imports?.files[file] as string, { exports: loaded.get(file), require });
    }
    return loaded.get(file);
  };
  const imported = Object.entries(imports?.variables ?? {}).map(([variable, file]) => [variable, require(file)]);
  return run(scriptNameOf(code), `return (${code});`, Object.fromEntries(imported)) as ReturnType<typeof evaluate>;
}

function ownGlobals(): Record<string, unknown> {
  const random = { value: seededRandom(1) };
  return {
    // The same numbers in every run, on any worker.
    Math: Object.create(Object.prototype, { ...Object.getOwnPropertyDescriptors(Math), random }),
    // Under tsx, every named function is wrapped in a call of this.
    __name: (named: unknown) => named,
  };
}
