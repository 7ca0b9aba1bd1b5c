// Tables 3 and 4: the room that the statistics take.
import { mean, sum } from "simple-statistics";
import { valuesWhere } from "../../display/data/where.js";
import type { HlsAverages } from "../../hls/profile.js";
import { hlsAverages, hlsStorage } from "../../hls/storage.js";
import { gainOf } from "./ladder.js";
import type { Reading } from "./programs.js";
import type { HlsError, HlsSubject } from "./subjects.js";
import { HLS_RUNGS } from "./variants.js";

type Average = HlsAverages & { "saved bytes": number };

/** Table 3: each program's averages, their `average`, and the paper's rows. */
export function tableOfBlocks(
  subjects: readonly HlsSubject[],
  reading: Reading,
  count: "blocks" | "sequences",
): { table: object[]; average: Average } {
  const { table3, table3ByProgram } = reading.data;
  const sizes = subjects.map(({ program, profile, bytes }) => ({
    program,
    ...hlsAverages(profile, { count }),
    "saved bytes": bytes,
  }));
  const columns = [...Object.keys(table3), "saved bytes"];
  const average = Object.fromEntries(
    columns.map((name) => [name, mean(valuesWhere(sizes, name))]),
  ) as unknown as Average;
  const relatives = subjects.flatMap(({ program }) => table3ByProgram[program] ?? []);
  return {
    table: [...sizes, { program: "average", ...average }, { program: "paper's average", ...table3 }, ...relatives],
    average,
  };
}

/** Table 4: the paper's formulas on that average, and their total as `packed`. */
export function tableOfStorage(
  average: Average,
  ladder: readonly HlsError[],
  reading: Reading,
): { table: object[]; packed: number } {
  const costs = Object.entries(hlsStorage(average)).map(([technique, bytes]) => ({
    technique,
    bytes,
    "paper's bytes": reading.data.table4[technique].bytes,
    reduction: HLS_RUNGS.includes(technique) ? gainOf(ladder, technique) : null,
    "paper's reduction": reading.data.table4[technique].errorReduction,
  }));
  const packed = sum(valuesWhere(costs, "bytes"));
  const total = { technique: "all, packed", bytes: packed, "paper's bytes": sum(valuesWhere(costs, "paper's bytes")) };
  return { table: [...costs, total, { technique: "our saved profile", bytes: average["saved bytes"] }], packed };
}
