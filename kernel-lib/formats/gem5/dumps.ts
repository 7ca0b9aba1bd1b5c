import { InputError } from "../../base/input-error.js";
import { eachLine, logText } from "../bytes/lines.js";
import { LIMITS, requireWithin } from "../limits.js";
import { quote } from "../quote.js";
import { GreppedDumps, type RawDump, withoutGrepsPrefix } from "./grepped.js";

export interface CpuCounts {
  cycles: number;
  /** Undefined if the CPU has no count of its own. */
  instructions: number | undefined;
  cpi: number | undefined;
}

/** What timing needs of one dump. */
export interface Dump {
  line: number;
  source: string | undefined;
  cpus: Map<string, CpuCounts>;
  /** By CPU, if the dump has no counts of cycles. */
  cpis: Map<string, number> | undefined;
  simInsts: number | undefined;
  /** Whether it has the names of before gem5 21. */
  isOld: boolean;
  finalTick: number | undefined;
  /** The tick of the last reset. */
  since: number | undefined;
}

/** A CPU's committed instructions, by the names that gem5's versions and models have used, the most trusted first. */
const INSTRUCTION_NAMES: readonly RegExp[] = [
  /^commitStats\d+\.numInsts$/,
  /^committedInsts(::total|_total)$/,
  /^committedInsts$/,
  /^exec_context\.thread_?\d+\.numInsts$/,
  /^(numInsts|num_insts)$/,
  /^commit\.(committedInsts|instsCommitted)(::total)?$/,
  /^thread_?\d+\.numInsts$/,
];
const WANTED = /^(sim_?ticks|final_?tick)$|(insts|instsCommitted|\.numCycles|\.cpi|\.ipc)(::total|_total)?$/i;

export function readDumps(path: string): Dump[] {
  const dumps: Dump[] = [];
  const grepped = new GreppedDumps(path);
  let open: RawDump | undefined;
  let firstLoose: number | undefined;
  let firstUnclosed: number | undefined;
  let [begun, ended] = [0, 0];
  const close = (): void => {
    if (open) requireWithin(path, dumps.push(summarise(open)), LIMITS.intervals, "dumps");
    open = undefined;
  };
  eachLine(path, (bytes, line) => {
    const { source, text } = withoutGrepsPrefix(logText(bytes).trimStart());
    if (/^-+ *Begin Simulation Statistics/.test(text)) {
      firstUnclosed ??= open?.line;
      close();
      open = { line, source, values: new Map() };
      begun++;
    } else if (/^-+ *End Simulation Statistics/.test(text)) {
      ended++;
      close();
    } else {
      const [name, value = ""] = text.split(/\s+/, 2);
      if (!WANTED.test(name)) return;
      const isNumber = /^\d+(\.\d+)?(e[+-]?\d+)?$/.test(value);
      if (!isNumber && !/^(-?nan|inf|no_value)$/.test(value))
        throw new InputError(`${path}:${line}: ${quote(name)} must be a number, not ${quote(value)}`);
      if (!open) {
        firstLoose ??= line;
        grepped.add(source, name, isNumber ? Number(value) : undefined, line);
      } else if (open.values.has(name)) throw new InputError(`${path}:${line}: ${quote(name)} is in this dump twice`);
      else if (isNumber) open.values.set(name, Number(value));
    }
  });
  if (begun === 0) return grepped.dumps(isEssential).map(summarise);
  if (firstLoose !== undefined)
    throw new InputError(`${path}:${firstLoose}: a statistic with no "Begin Simulation Statistics" line before it`);
  // grep may have kept the lines that begin dumps, and none of those that end them.
  const unclosed = ended === 0 && begun > 1 ? undefined : (firstUnclosed ?? open?.line);
  if (unclosed !== undefined)
    throw new InputError(
      `${path}:${unclosed}: this dump has no "End Simulation Statistics" line; the file is truncated`,
    );
  close();
  return dumps;
}

/** Whether timing may be computed from this statistic. */
const isEssential = (name: string): boolean =>
  /^(sim_?(ticks|insts)|final_?tick)$|\.(numCycles|committedInsts|commitStats\d+\.numInsts)$/i.test(name);

/** The CPI that gem5 states for each CPU, from its `cpi` or else its `ipc`. */
function statedCpis(values: Map<string, number>): Map<string, number> {
  const cpis = new Map<string, number>();
  for (const [name, value] of values) {
    const [, cpu, ratio] = /^(.+?)(?:\.commitStats\d+)?\.(cpi|ipc)$/.exec(name) ?? [];
    if (cpu !== undefined && value > 0 && !cpis.has(cpu)) cpis.set(cpu, ratio === "cpi" ? value : 1 / value);
  }
  return cpis;
}

function summarise({ line, source, values }: RawDump): Dump {
  const cpus = new Map<string, CpuCounts>();
  for (const [name, cycles] of values) {
    if (!name.endsWith(".numCycles")) continue;
    const cpu = name.slice(0, -".numCycles".length);
    const own = [...values].filter(([other]) => other.startsWith(`${cpu}.`));
    const counts = INSTRUCTION_NAMES.map((pattern) =>
      own.filter(([other]) => pattern.test(other.slice(cpu.length + 1))),
    )
      .filter((threads) => threads.length > 0)
      .map((threads) => threads.reduce((total, [, count]) => total + count, 0));
    // Some models print a counter that they never raise.
    cpus.set(cpu, {
      cycles,
      instructions: counts.find((count) => count > 0) ?? counts[0],
      cpi: values.get(`${cpu}.cpi`),
    });
  }
  const ticks = values.get("simTicks") ?? values.get("sim_ticks");
  const finalTick = values.get("finalTick") ?? values.get("final_tick");
  const since = ticks === undefined || finalTick === undefined ? undefined : finalTick - ticks;
  const simInsts = values.get("simInsts") ?? values.get("sim_insts");
  return {
    line,
    source,
    cpus,
    cpis: cpus.size > 0 ? undefined : statedCpis(values),
    simInsts,
    isOld: values.has("sim_insts"),
    finalTick,
    since,
  };
}
