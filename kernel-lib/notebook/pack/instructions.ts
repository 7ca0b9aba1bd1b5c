// The files that tell an evaluator, and npm, how to rerun a study.
import { softwareVersions } from "../../display/versions.js";
import type { Notebook } from "../format/notebook.js";
import { provenanceOf } from "../provenance.js";
import { summaryOf } from "../summary.js";

export const PHASELAB_FILE = "phaselab.tgz";
/** Raise this with any change to how a pack is laid out. */
const PACK_VERSION = 1;

export interface Packed {
  /** From the study's folder, with forward slashes. */
  path: string;
  notebook: Notebook;
}

const usesDebian = ({ notebook }: Packed): boolean => provenanceOf(notebook).some(({ kind }) => kind === "Package");

/** `dependencies` are the study's own, and `overrides` fix the versions of all that is installed. */
export function packageJson(dependencies: readonly string[], overrides: Record<string, string>): string {
  const manifest = {
    private: true,
    type: "module",
    phaselabPack: PACK_VERSION,
    scripts: { start: "npm install --ignore-scripts --no-audit --no-fund && node rerun.js" },
    dependencies: {
      phaselab: `file:${PHASELAB_FILE}`,
      ...Object.fromEntries(dependencies.map((name) => [name, overrides[name] ?? "*"])),
    },
    overrides,
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** A script, since no one way of quoting a file's name suits every shell. */
export function rerunScript(all: readonly Packed[]): string {
  const commands = [
    ...(all.some(usesDebian) ? [["suite", "install"]] : []),
    ["verify", "--cold", "--", ...all.map(({ path }) => path)],
  ];
  return `import { spawnSync } from "node:child_process";

const commands = ${JSON.stringify(commands)};

for (const command of commands) {
  const { status } = spawnSync(process.execPath, ["node_modules/phaselab/dist/cli/main.js", ...command], {
    stdio: "inherit",
    env: { ...process.env, INIT_CWD: process.cwd() },
  });
  if (status !== 0) process.exit(status ?? 1);
}
`;
}

const inCode = (text: string): string => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);

export function readme(all: readonly Packed[], files: readonly string[]): string {
  const { phaselab, node } = softwareVersions();
  const described = all.map(({ path, notebook }) => {
    const summary = summaryOf(notebook);
    return `- ${inCode(path)}${summary ? `: ${summary.question} ${summary.findings[0]}`.replace(/\s+/g, " ") : ""}`;
  });
  const debian = all.some(usesDebian) ? " It also fetches the programs of the Debian suite, through apt." : "";
  const others =
    files.length > 0 ? `\nThey use these files:\n\n${files.map((file) => `- ${inCode(file)}`).join("\n")}\n` : "";
  return `# A study made with Phaselab

To rerun it, you need Node 20.19 or later and the npm registry. In this folder, run:

    npm start

That installs the Phaselab in \`${PHASELAB_FILE}\`, simulates everything again from an empty store, and compares every
table, chart and claim with the stored one, exactly.${debian} Each notebook then prints "reproduced", or the values that
differ. Wall-clock times are not compared.

## What is here

These notebooks hold the results:

${described.join("\n")}
${others}
\`reports/\` has each notebook as a page to read. After \`npm start\`, \`npx phaselab lab\` opens them in Jupyter.

It was packed with Phaselab ${phaselab} on Node ${node}.
`;
}
