// npm run bench [-- NAME…]: runs the benchmarks, or the named ones, and prints each figure beside its target.
import { showTable } from "phaselab";

const BENCHMARKS = ["speed", "warming", "pgss", "hls", "formats", "sqlite", "notebooks"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const unknown = chosen.find((name) => !BENCHMARKS.includes(name));
if (unknown !== undefined) {
  console.error(`${unknown}: no such benchmark; the benchmarks are ${BENCHMARKS.join(", ")}`);
  process.exit(1);
}

for (const name of chosen) {
  const { default: measure } = await import(`./${name}.js`);
  showTable(await measure(), { caption: name, limit: Infinity });
  console.log();
}
