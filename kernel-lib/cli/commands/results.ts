import type { Command } from "commander";
import { withKernelStore } from "../empty-store.js";
import { addExecutorOptions, type ExecutorFlags, executorOptions, kernelEnvironment } from "../executor.js";
import { untilStopped } from "../until-stopped.js";

export function addResultsCommand(program: Command): void {
  const results = program.command("results").description("the published results on the Debian suite");
  addExecutorOptions(results.command("run"))
    .description("run notebooks on the whole suite at full length, with the frozen parameters; this takes hours")
    .argument("[notebook...]", "default: all that are published")
    .option("--out <dir>", "where to write the reports", "reports/debian")
    .option("--tables <dir>", "where to write a folder of tables for each (default: beside the reports)")
    .action(run);
  addExecutorOptions(results.command("check"))
    .description("compute one program's rows again, and compare them with the published ones")
    .argument("<program>", "such as debian/gzip")
    .argument("[notebook...]", "default: all that have rows of it")
    .option("--cold", "simulate everything again, in an empty temporary store")
    .action(check);
  addExecutorOptions(results.command("record"))
    .description(
      "simulate the programs whose thinned recordings are published, and write those again; this takes hours",
    )
    .argument("[paper...]", "default: all five")
    .option("--program <name>", "only this one, such as debian/gzip")
    .option("--check", "compare with the published files, and change none")
    .action(record);
  addExecutorOptions(results.command("publish"))
    .description("run the papers' notebooks on the published recordings, and write their tables and answers again")
    .argument("[paper...]", "default: all five")
    .option("--tables <dir>", "where to write a folder of tables for each", "data/results/published")
    .action(publishAgain);
}

async function run(notebooks: string[], flags: ExecutorFlags & { out: string; tables?: string }): Promise<void> {
  const { publish } = await import("../results/publish.js");
  const { out, tables = out } = flags;
  const environment = kernelEnvironment(flags);
  await untilStopped((signal) => publish(notebooks, { out, tables, signal, environment }).then(() => true));
}

async function check(program: string, notebooks: string[], flags: ExecutorFlags & { cold?: boolean }): Promise<void> {
  const { checkProgram } = await import("../results/check.js");
  await withKernelStore(flags, (environment) =>
    untilStopped((signal) => checkProgram(program, notebooks, { signal, environment })),
  );
}

async function record(papers: string[], flags: ExecutorFlags & { program?: string; check?: boolean }): Promise<void> {
  const { recordPapers } = await import("../results/record.js");
  const { program, check } = flags;
  await untilStopped(async (signal) => {
    const allSame = await recordPapers(papers, { ...executorOptions(flags), signal, program, check });
    return allSame || !check;
  });
}

async function publishAgain(papers: string[], flags: ExecutorFlags & { tables: string }): Promise<void> {
  const { publishPapers } = await import("../results/publish-papers.js");
  const environment = kernelEnvironment(flags);
  await untilStopped((signal) => publishPapers(papers, { tables: flags.tables, signal, environment }).then(() => true));
}
