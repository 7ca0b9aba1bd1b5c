import js from "@eslint/js";
import { defineConfig, includeIgnoreFile } from "eslint/config";
import globals from "globals";
import { fileURLToPath } from "node:url";
import tseslint from "typescript-eslint";

/** Which folders of kernel-lib each folder may import; see docs/architecture.md. */
const simulation = ["stats", "trace", "wasm", "riscv", "timing", "profile", "samplers", "hls", "formats"];
const mayImport = {
  stats: [],
  trace: [],
  wasm: [],
  riscv: ["trace", "wasm"],
  timing: ["trace", "wasm"],
  profile: ["trace"],
  samplers: ["stats", "trace"],
  hls: ["stats", "trace", "wasm", "timing"],
  formats: ["trace"],
  lab: simulation,
  display: ["stats"],
  notebook: ["display"],
  cli: [...simulation, "lab", "display", "notebook"],
};

const layering = Object.entries(mayImport).map(([folder, allowed]) => {
  const forbidden = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${folder}/ may not import ${other}/.`,
  }));
  return { files: [`kernel-lib/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL(".gitignore", import.meta.url))),
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["kernel-lib/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  layering,
);
