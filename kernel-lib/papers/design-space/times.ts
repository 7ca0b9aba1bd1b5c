import { max } from "simple-statistics";
import { mostBy, rowsWhere, valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatRatio } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { sampleLive } from "../../experiments/sample.js";
import type { DesignEstimate } from "../../experiments/sweep/ranking.js";
import { timeSweep } from "../../experiments/sweep/time-sweep.js";
import { timeLive } from "../../experiments/time-live.js";
import { turboSmarts } from "../../samplers/turbo-smarts.js";

export interface DesignsTime {
  method: string;
  designs: number;
  seconds: number;
}

/** The seconds of full runs, of each method, of TurboSMARTS with its points reused and of a sweep, for so many of the designs. */
export async function timesByDesigns(
  base: Run,
  methods: readonly { name: string; method: string }[],
  designs: readonly DesignEstimate[],
  { counts, retime }: { counts: readonly number[]; retime: boolean },
): Promise<DesignsTime[]> {
  const times: DesignsTime[] = [];
  for (const setting of [null, ...methods]) {
    const { seconds } = await timeLive(base, setting, { retime });
    const method = setting?.name ?? "Full runs";
    times.push(...counts.map((count) => ({ method, designs: count, seconds: count * seconds })));
  }

  const withPass = (await timeLive(base, { method: "turbo-smarts" })).seconds;
  const turbo = async (): Promise<number> => (await sampleLive(base.program, base.machine, turboSmarts())).seconds;
  // The first stores the live-points and the second unpacks them, which further designs need not do again.
  await turbo();
  await turbo();
  const fromPoints = await turbo();
  for (const count of counts) {
    const changes = designs.slice(0, count).map((design) => design.changes);
    times.push(
      { method: "TurboSMARTS, points reused", designs: count, seconds: withPass + (count - 1) * fromPoints },
      { method: "Sweep", designs: count, seconds: await timeSweep(base.program, base.machine, changes, { retime }) },
    );
  }
  return times;
}

/** The sweep against its quickest rival and against full runs, at the most designs. */
export function leadInWords(times: readonly DesignsTime[]): string {
  const designs = max(valuesWhere(times, "designs"));
  const others = rowsWhere(times, { designs }).filter(({ method }) => method !== "Sweep");
  const rival = mostBy(others, ({ seconds }) => -seconds).method;
  const secondsOf = (method: string): number => valueWhere(times, "seconds", { method, designs });
  const leadOver = (method: string): string => formatRatio(secondsOf(method) / secondsOf("Sweep"), 1);
  return (
    `For all ${designs} designs the sweep is **${leadOver(rival)}** as fast as the quickest other (${rival}), ` +
    `and ${leadOver("Full runs")} as fast as full runs.`
  );
}
