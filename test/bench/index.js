// npm run bench [-- NAME… FLAG…]: runs the benchmarks, or the named ones, and prints each figure beside its target.
import { InputError, showTable } from "phaselab";
import { readArguments } from "./arguments.js";

try {
  const { benchmarks, options } = readArguments(process.argv.slice(2));
  for (const name of benchmarks) {
    const { default: measure } = await import(`./${name}.js`);
    showTable(await measure(options), { caption: name, limit: Infinity });
    console.log();
  }
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
