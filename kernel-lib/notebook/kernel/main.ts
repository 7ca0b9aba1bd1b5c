// Starts tslab's kernel: node main.js CONNECTION_FILE
import { startKernel } from "tslab/dist/main.js";
import { inspectTablesAsText } from "../../display/inspect-table.js";
import { enhanceKernel } from "../../display/tslab/enhance.js";
import { withBriefErrors } from "./brief-errors.js";
import { exitWithParent } from "./exit-with-parent.js";
import { keepAllOutput } from "./keep-all-output.js";
import { providePackages } from "./provide-packages.js";

exitWithParent();
providePackages();
keepAllOutput();
withBriefErrors(() => startKernel({ configPath: process.argv[2], enableFindLocal: false }));
inspectTablesAsText();
enhanceKernel();
