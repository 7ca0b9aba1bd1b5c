import { InputError } from "../../base/input-error.js";
import { eachLine } from "../bytes/lines.js";
import { LIMITS, requireWithin } from "../limits.js";
import { quote } from "../quote.js";

export interface CpuCounts {
  cycles: number;
  /** Undefined if the CPU has no count of its own. */
  instructions: number | undefined;
  cpi: number | undefined;
}

/** What timing needs of one dump. */
export interface Dump {
  line: number;
  cpus: Map<string, CpuCounts>;
  simInsts: number | undefined;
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
const WANTED = /^(sim_?ticks|final_?tick)$|(insts|instsCommitted|\.numCycles|\.cpi)(::total|_total)?$/i;

export function readDumps(path: string): Dump[] {
  const dumps: Dump[] = [];
  let open: { line: number; values: Map<string, number> } | undefined;
  const truncated = (line: number): InputError =>
    new InputError(`${path}:${line}: this dump has no "End Simulation Statistics" line; the file is truncated`);
  eachLine(path, (bytes, line) => {
    const text = bytes.toString("latin1").trimStart();
    if (/^-+ *Begin Simulation Statistics/.test(text)) {
      if (open) throw truncated(open.line);
      open = { line, values: new Map() };
    } else if (/^-+ *End Simulation Statistics/.test(text) && open) {
      requireWithin(path, dumps.push(summarise(open.line, open.values)), LIMITS.intervals, "dumps");
      open = undefined;
    } else {
      const [name, value = ""] = text.split(/\s+/, 2);
      if (!WANTED.test(name)) return;
      if (!open)
        throw new InputError(`${path}:${line}: a statistic with no "Begin Simulation Statistics" line before it`);
      if (open.values.has(name)) throw new InputError(`${path}:${line}: ${quote(name)} is in this dump twice`);
      if (/^\d+(\.\d+)?(e\+?\d+)?$/.test(value)) open.values.set(name, Number(value));
      else if (!/^(-?nan|inf|no_value)$/.test(value))
        throw new InputError(`${path}:${line}: ${quote(name)} must be a number, not ${quote(value)}`);
    }
  });
  if (open) throw truncated(open.line);
  return dumps;
}

function summarise(line: number, values: Map<string, number>): Dump {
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
  return { line, cpus, simInsts: values.get("simInsts") ?? values.get("sim_insts"), finalTick, since };
}
